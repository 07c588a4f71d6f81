using System.Collections.Immutable;
using NanoObserver.Expressions;
using static NanoObserver.Expressions.Functions;

namespace NanoObserver.Steps;

/// <summary>Rewrites a step's mathematics into what the chip can safely and cheaply do.</summary>
internal static class Lowering
{
    // nanoCLR throws on division by zero, so a divisor of exactly 0 is replaced by this.
    private const double Tiny = 1e-30;
    private const int LargestWholePower = 64;

    /// <summary>Whole powers become products, and a division that could meet zero is guarded.</summary>
    public static Expr Lower(Expr f) => Graph.Fold<(Expr Value, Interval Bounds)>([f], (node, arguments) =>
    {
        var lowered = node.Op switch
        {
            Op.Divide => Quotient(arguments[0].Value, arguments[1].Value, arguments[1].Bounds),
            Op.Power when node[1] is { IsConstant: true, Value: var n } && double.IsInteger(2 * n) && Math.Abs(n) <= LargestWholePower =>
                n > 0 ? Product(arguments[0].Value, n) : Quotient(1, Product(arguments[0].Value, -n), Interval.Everything),
            _ => node.With([.. arguments.Select(argument => argument.Value)]),
        };
        return (lowered, Bounds.Of(node, [.. arguments.Select(argument => argument.Bounds)]));
    })[0].Value;

    /// <summary>Takes out of the step whatever depends on gains and settings alone, and returns it as named values.</summary>
    public static (ImmutableArray<Statement> Step, List<(Symbol Target, Expr Value)> Ahead) Hoist(ImmutableArray<Statement> step)
    {
        var named = new OrderedDictionary<Expr, Symbol>();
        Expr Name(Expr f) => f.Varies || f.IsLeaf ? f
            : f.IsCondition ? Expr.Node(f.Op, [.. f.Arguments.Select(Name)])
            : named.TryGetValue(f, out var known) ? known
            : named[f] = Symbol.Setting($"k{named.Count + 1}", Evaluator.Nominal(f), f.Always());
        Expr Change(Expr f) => Name(Graph.Fold<Expr>([f], (node, arguments) =>
            node.Varies && !node.IsLeaf ? Expr.Node(node.Op, node.Curve, [.. arguments.Select(Name)]) : node)[0]);

        // A procedure may run before the values have ever been computed.
        Statement Outside(Statement statement) => statement switch
        {
            Procedure => statement,
            If choice => choice with { Condition = Change(choice.Condition), Then = Each(choice.Then), Else = Each(choice.Else) },
            Repeat loop => loop with { Body = Each(loop.Body), While = Change(loop.While) },
            _ => statement.Map(Change),
        };
        ImmutableArray<Statement> Each(ImmutableArray<Statement> block) => [.. block.Select(Outside)];

        var rest = Each(step);
        return (rest, [.. named.Select(entry => (entry.Value, entry.Key))]);
    }

    private static Expr Quotient(Expr a, Expr b, Interval bounds)
    {
        var safe = bounds.Low >= Tiny || bounds.High <= -Tiny || (b.Op == Op.Select && b[0] == Equal(b[2], 0) && b[1].Is(Tiny));
        return Expr.Node(Op.Divide, a, safe ? b : Select(Equal(b, 0), Tiny, b));
    }

    // By repeated squaring; a half is a square root.
    private static Expr Product(Expr x, double n) =>
        !double.IsInteger(n) ? Product(x, n - 0.5) * Sqrt(x)
        : n < 2 ? (n == 0 ? 1 : x)
        : n % 2 == 1 ? Product(x, n - 1) * x
        : Product(Expr.Node(Op.Multiply, x, x), n / 2);
}
