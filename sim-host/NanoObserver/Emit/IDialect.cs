using NanoObserver.Expressions;

namespace NanoObserver.Emit;

/// <summary>The few things that one language spells differently from another.</summary>
internal interface IDialect
{
    /// <summary>How a method refers to a field, a gain or a guess; null for anything else.</summary>
    string? Name(Symbol symbol);

    /// <summary>The function that computes a node such as a sine or a lookup.</summary>
    string Function(Expr node);

    /// <summary>The statement that runs a procedure.</summary>
    string Call(Procedure procedure);

    /// <summary>The statements that advance the clocks.</summary>
    string Tick(string seconds);
}
