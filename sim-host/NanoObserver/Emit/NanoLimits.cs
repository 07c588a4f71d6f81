using Mono.Cecil;

namespace NanoObserver.Emit;

/// <summary>What nanoCLR's file format can hold: counts are 8 bits wide, and offsets into the code 16.</summary>
internal static class NanoLimits
{
    public const int Count = 255;
    public const int CodeBytes = 65_535;

    public static int CodeSize(ModuleDefinition module) => Bodies(module).Sum(method => method.Body.CodeSize);

    /// <summary>Each limit that the assembly is beyond, in words.</summary>
    public static IEnumerable<string> Exceeded(ModuleDefinition module) => new (string What, int Size, int Limit)[]
    {
        ("bytes of IL", CodeSize(module), CodeBytes),
        ("locals in one method", Bodies(module).Select(method => method.Body.Variables.Count).DefaultIfEmpty().Max(), Count),
        ("fields in one class", module.GetTypes().Max(type => type.Fields.Count), Count),
        ("methods in one class", module.GetTypes().Max(type => type.Methods.Count), Count),
    }.Where(entry => entry.Size > entry.Limit).Select(entry => $"{entry.Size} {entry.What}, where nanoCLR allows {entry.Limit}");

    private static IEnumerable<MethodDefinition> Bodies(ModuleDefinition module) =>
        module.GetTypes().SelectMany(type => type.Methods).Where(method => method.HasBody);
}
