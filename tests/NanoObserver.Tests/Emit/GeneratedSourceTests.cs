using NanoObserver.Emit;
using NanoObserver.Observers;

namespace NanoObserver.Tests.Emit;

[TestClass]
public class GeneratedSourceTests
{
    private static CompiledObserver Pendulum => CompiledObserver.Of(ObserverDesign.For(Examples.Load("pendulum")));

    [TestMethod]
    public void The_firmwares_generated_file_is_current() => Assert.AreEqual(
        File.ReadAllText(Repository.File("firmware/NanoObserver.Esp32/PendulumObserver.g.cs")),
        Pendulum.Source,
        "Run: nanoobserver generate examples/pendulum.toml --out firmware/NanoObserver.Esp32");

    [TestMethod]
    public void The_file_compiles_with_nothing_but_mscorlib() => Assert.IsNotEmpty(FirmwareCompiler.Compile("Alone", [Pendulum.Source], []));
}
