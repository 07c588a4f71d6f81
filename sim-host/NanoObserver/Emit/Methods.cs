using System.Collections.Immutable;
using NanoObserver.Expressions;
using NanoObserver.Steps;

namespace NanoObserver.Emit;

/// <summary>A step program as the methods that are written out: optimised and in order, in no particular language.</summary>
internal sealed class Methods
{
    private readonly HashSet<Symbol> kept;
    private readonly List<Symbol> clocks;

    public Methods(StepProgram program)
    {
        Program = program;
        kept = [.. program.Gains, .. program.Guess, .. program.Fields];
        clocks = [.. program.Clocks.Select(clock => clock.Seconds)];
        Results = [.. program.Estimates.Select(estimate => new Symbol(estimate.Name))];
        (Step, Reset, GainChanged) = (Prepare(program.Step), Prepare(program.Reset), Prepare(program.GainChanged));
        Estimate = Prepare([new Assign([.. Results.Zip(program.Estimates, (result, estimate) => (result, estimate.Value))])]);
        Procedures = [.. program.Step.Concat(program.Reset).Flatten().OfType<Procedure>().DistinctBy(procedure => procedure.Name)
            .Select(procedure => procedure with { Body = Prepare(procedure.Body) })];
    }

    public StepProgram Program { get; }

    public ImmutableArray<Statement> Step { get; }

    public ImmutableArray<Statement> Reset { get; }

    public ImmutableArray<Statement> GainChanged { get; }

    /// <summary>Assigns <see cref="Results"/>, which stand for the elements of the caller's array.</summary>
    public ImmutableArray<Statement> Estimate { get; }

    public ImmutableArray<Symbol> Results { get; }

    public ImmutableArray<Procedure> Procedures { get; }

    /// <summary>Every operation in any method, once.</summary>
    public IEnumerable<Expr> Nodes => Graph.Order(Procedures.SelectMany(procedure => procedure.Body).Concat([.. Step, .. Reset, .. Estimate])
        .ToImmutableArray().Rebuild(statement => statement is Procedure ? null : statement).Reads());

    public bool IsKept(Symbol symbol) => kept.Contains(symbol);

    private ImmutableArray<Statement> Prepare(ImmutableArray<Statement> block)
    {
        bool IsLocal(Symbol symbol) =>
            !IsKept(symbol) && !Results.Contains(symbol) && symbol != Program.Dt && !Program.Inputs.Contains(symbol);
        return Schedule.Of(block.Pruned(IsLocal).Map(Expansion.Expand), clocks);
    }
}
