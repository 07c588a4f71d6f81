using NanoObserver.Emit;

namespace NanoObserver.Tests.Support;

/// <summary>An observer's generated C, with a main that steps it through samples.bin and writes results.bin.</summary>
internal static class CProgram
{
    public static readonly string[] Strict =
        ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Wdouble-promotion", "-Werror", "-ffp-contract=off"];

    /// <summary>Writes the header and the source into the folder, and returns their common name.</summary>
    public static string WriteC(this CompiledObserver observer, Scratch scratch)
    {
        observer.CFiles().ToList().ForEach(file => scratch.Write(file.Path, file.Text));
        return CWriter.Prefix(observer.Design.Program);
    }

    /// <summary>Builds the program "run" in the folder. Each sample is dt, the readings and the inputs.</summary>
    public static void Build(CompiledObserver observer, Scratch scratch, IEnumerable<float[]> samples, params string[] flags)
    {
        var m = observer.WriteC(scratch);
        var big = m.ToUpperInvariant();
        File.WriteAllBytes(scratch["samples.bin"], [.. samples.SelectMany(sample => sample).SelectMany(BitConverter.GetBytes)]);
        scratch.Write("driver.c", $$"""
            #include <stdio.h>
            #include "{{m}}.h"

            int main(void)
            {
                {{m}}_t observer;
                float sample[1 + {{big}}_OUTPUTS + {{big}}_INPUTS], result[1 + {{big}}_ESTIMATES];
                FILE *in = fopen("samples.bin", "rb"), *out = fopen("results.bin", "wb");
                {{m}}_init(&observer);
                while (fread(sample, sizeof sample, 1, in) == 1)
                {
                    result[0] = (float){{m}}_step(&observer, sample[0], sample + 1, sample + 1 + {{big}}_OUTPUTS);
                    {{m}}_estimate(&observer, result + 1);
                    fwrite(result, sizeof result, 1, out);
                }

                return fclose(in) | fclose(out);
            }
            """);
        Tools.Run(scratch.Folder, Tools.Need("gcc"), [.. Strict, .. flags, "driver.c", $"{m}.c", "-o", "run"]);
    }

    /// <summary>After a run: for each sample, the status and the estimates.</summary>
    public static float[] Results(Scratch scratch) =>
        [.. File.ReadAllBytes(scratch["results.bin"]).Chunk(4).Select(bytes => BitConverter.ToSingle(bytes))];

    /// <summary>The same from the C#.</summary>
    public static float[] Expected(CompiledObserver compiled, IEnumerable<float[]> samples)
    {
        var observer = compiled.Create();
        var (x, outputs) = (new float[observer.Info.Estimates.Length], observer.Info.Outputs.Length);
        return [.. samples.SelectMany(sample =>
        {
            var status = observer.Step(sample[0], sample[1..(1 + outputs)], sample[(1 + outputs)..]);
            observer.Estimate(x);
            return x.Prepend(status).ToArray();
        })];
    }
}
