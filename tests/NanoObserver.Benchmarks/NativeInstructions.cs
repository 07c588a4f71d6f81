using System.Text.RegularExpressions;
using NanoObserver.Reports;
using NanoObserver.Simulation;

namespace NanoObserver.Benchmarks;

internal sealed class NativeInstructions()
    : Benchmark("c", "machine instructions in a step of the Duffing observers in C, by callgrind")
{
    public override TextTable Run()
    {
        var valgrind = Tools.Need("valgrind");
        float[][] samples = [.. new Scenario(Duffing.Model).Samples()
            .Select(sample => new[] { (float)sample.Dt, (float)sample.Readings[0] })];
        return new[] { "ekf", "stubborn", "standard" }.Aggregate(new TextTable("observer", "-O2", "-Os"), (table, name) =>
        {
            var observer = Duffing.Observer(name);
            return table.Add([observer.Design.Title, .. new[] { "-O2", "-Os" }.Select(level =>
            {
                using var scratch = new Scratch();
                CProgram.Build(observer, scratch, samples, level);
                var log = Tools.Run(scratch.Folder, valgrind, "--tool=callgrind", "--toggle-collect=duffing_step", "./run");
                CollectionAssert.AreEqual(CProgram.Expected(observer, samples), CProgram.Results(scratch));
                return $"{double.Parse(Regex.Match(log, @"Collected : (\d+)").Groups[1].Value) / samples.Length:F1}";
            })]);
        });
    }
}
