using NanoObserver.Expressions;
using static NanoObserver.Expressions.Functions;

namespace NanoObserver.Emit;

/// <summary>Turns the small functions into comparisons, because on nanoCLR a call costs as much as a dozen of them.</summary>
internal static class Expansion
{
    public static Expr Expand(Expr f) => Graph.Fold<Expr>([f], (node, a) => node.Op switch
    {
        Op.Abs => Select(Less(a[0], 0), Expr.Node(Op.Negate, a[0]), a[0]),
        Op.Sign => Select(Less(0, a[0]), 1, Select(Less(a[0], 0), -1, 0)),
        Op.Min => Select(Less(a[0], a[1]), a[0], a[1]),
        Op.Max => Select(Less(a[0], a[1]), a[1], a[0]),
        Op.Clamp => Select(Less(a[0], a[1]), a[1], Select(Less(a[2], a[0]), a[2], a[0])),
        Op.Wrap => Select(Between(-0.5 * a[1], a[0], 0.5 * a[1]), a[0], Expr.Node(Op.Wrap, a)),
        _ => node.IsLeaf ? node : Expr.Node(node.Op, node.Curve, a),
    })[0];
}
