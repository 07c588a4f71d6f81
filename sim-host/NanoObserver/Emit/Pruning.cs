using System.Collections.Immutable;
using NanoObserver.Expressions;

namespace NanoObserver.Emit;

/// <summary>Removes locals that only copy something, and locals that nothing reads.</summary>
internal static class Pruning
{
    /// <summary>The same block without them. Only symbols for which <paramref name="isLocal"/> holds are touched.</summary>
    public static ImmutableArray<Statement> Pruned(this ImmutableArray<Statement> block, Func<Symbol, bool> isLocal)
    {
        // A copy stands for its source if each is assigned for the last time by then.
        var pairs = block.Flatten().OfType<Assign>().SelectMany((assign, at) => assign.Pairs.Select(pair => (pair.Target, pair.Value, At: at)))
            .ToLookup(pair => pair.Target);
        var copies = pairs.Where(group => isLocal(group.Key) && group.Count() == 1).Select(group => group.First())
            .Where(copy => copy.Value.IsLeaf && (copy.Value is not Symbol source || pairs[source].All(pair => pair.At < copy.At)))
            .ToDictionary(copy => copy.Target, copy => copy.Value);
        var simpler = block.Map(f => f.Substitute(copies));

        var read = Graph.Order(simpler.Reads()).OfType<Symbol>().ToHashSet();
        var unread = simpler.Targets().Where(target => isLocal(target) && !read.Contains(target)).ToHashSet();
        return unread.Count == 0 ? simpler : Without(simpler, unread).Pruned(isLocal);
    }

    private static ImmutableArray<Statement> Without(ImmutableArray<Statement> block, HashSet<Symbol> unread) =>
        block.Rebuild(statement => statement is Assign assign
            ? assign with { Pairs = [.. assign.Pairs.Where(pair => !unread.Contains(pair.Target))] }
            : statement).WithoutEmpty();
}
