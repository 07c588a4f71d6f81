using System.Collections.Immutable;

namespace NanoObserver.Observers;

/// <summary>Every type of observer. A new one takes one file and one line here.</summary>
internal static class Catalogue
{
    public static ImmutableArray<ObserverKind> Kinds { get; } =
    [
        HighGain.Kind,
        HighGain.Kind with { Type = "lei-khalil", Inversion = InversionMethod.LeiKhalil },
        Ekf.Kind,
    ];
}
