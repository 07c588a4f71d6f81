using NanoObserver.Design;
using NanoObserver.Runtime.Loop;

namespace NanoObserver.Tests.Support;

/// <summary>The firmware's loop at 100 Hz, on a noisy 12-bit ADC and a counter that rolls over, against a closed form.</summary>
/// <param name="Name">The case.</param>
/// <param name="Model">A model with the states a and b, the output y and the input u.</param>
/// <param name="Type">The observer.</param>
/// <param name="Truth">(y, u, b) at a time. It repeats every <see cref="Cycle"/> samples.</param>
internal sealed record Soak(string Name, string Model, string Type, Func<double, (double Y, double U, double B)> Truth)
{
    /// <summary>640 s.</summary>
    public const int Cycle = 64_000;

    private const double W = Math.Tau / 3.2;

    private const string Pendulum = """
        period = 0.01
        inputs.u = { range = [-8, 8], signal = "cos(2*t)" }
        states.a = { derivative = "b", range = [-3.2, 3.2] }
        states.b = { derivative = "-2*sin(a) - 0.5*b + u", range = [-8, 8] }
        outputs.y = { value = "a", noise = 0.006 }
        """;

    public static IEnumerable<Soak> All =>
    [
        .. ObserverDesign.Types.Except(["lei-khalil"]).Select(type => new Soak("swinging", Pendulum, type, t => Swing(t, 0))),
        .. new[] { "high-gain", "lei-khalil" }.Select(type => new Soak(
            "cubic sensor", Pendulum.Replace("noise", "sensor = 'y + y^3', noise"), type, t =>
                Swing(t, 0) with { Y = Swing(t, 0).Y + Math.Pow(Swing(t, 0).Y, 3) })),
        .. new[] { "high-gain", "ekf" }.SelectMany(type => new Soak[]
        {
            new("turning", Pendulum.Replace("noise", "wrap = 6.283185307179586, noise"), type, t => Swing(t, 2 * W)),
            new("forced by t", Pendulum.Replace("+ u", "+ u - 3*sin(2*pi*t/3.2)"), type, t =>
                Swing(t, 0) with { U = Swing(t, 0).U + (3 * Math.Sin(W * t)) }),
        }),
        .. new[] { "kalman-like", "ekf" }.Select(type => new Soak(
            "input pauses",
            Pendulum.Replace("\"b\"", "\"u*b\"").Replace("-2*sin(a) - 0.5*b + u", "0"),
            type,
            t => t % 640 < 160 ? (2 * (1 - Math.Cos(W * t)) / W, Math.Sin(W * t), 2) : (0, 0, 2))),
    ];

    /// <summary>The RMS error of b over each of so many equal stretches of whole cycles, after one cycle to settle.</summary>
    public double[] Errors(int stretches, int cycles)
    {
        var observer = Plants.Parse(Model).Design($"type = '{Type}'\nstubborn = true").Firmware();
        var (rig, x) = (
            new Rig([.. Enumerable.Range(0, Cycle).Select(k => Truth(0.01 * k))]), new float[observer.Info.Estimates.Length]);
        var settings = new LoopSettings
        {
            Outputs = [Source.Line(0, -4, 1f / 512)],
            Inputs = [Source.Line(1, -8, 1f / 256)],
            Oversampling = 1,
            SendEvery = ushort.MaxValue,
        };
        var loop = new SampleLoop(observer, settings, rig, rig);
        double Rms(long steps)
        {
            var sum = 0.0;
            for (var k = 0L; k < steps; k++)
            {
                rig.Advance();
                loop.Poll();
                observer.Estimate(x);
                sum += (x[1] - rig.Now.B) * (x[1] - rig.Now.B);
            }

            return Math.Sqrt(sum / steps);
        }

        Rms(Cycle);
        return [.. Enumerable.Range(0, stretches).Select(_ => Rms((long)cycles * Cycle))];
    }

    public override string ToString() => $"{Type}, {Name}";

    // a = spin t + sin(W t), and the torque that makes it so.
    private static (double Y, double U, double B) Swing(double t, double spin)
    {
        var (a, b) = ((spin * t) + Math.Sin(W * t), spin + (W * Math.Cos(W * t)));
        return (Math.IEEERemainder(a, Math.Tau), (-W * W * Math.Sin(W * t)) + (2 * Math.Sin(a)) + (0.5 * b), b);
    }

    private sealed class Rig((double Y, double U, double B)[] cycle) : IChip, ISerial
    {
        private readonly Random noise = new(1);

        // The first rollover comes in the second cycle, and one every 71.6 minutes after it.
        private uint micros = uint.MaxValue - 700_000_000;
        private int at = -1;

        public (double Y, double U, double B) Now => cycle[at];

        public void Advance() => (micros, at) = (micros + 10_000, (at + 1) % Cycle);

        public uint Micros() => micros;

        public int ReadAdc(int channel) =>
            channel == 0 ? (int)Math.Round((Now.Y + 4) * 512) + noise.Next(-5, 6) : (int)Math.Round((Now.U + 8) * 256);

        public uint CollectGarbage() => 0;

        public int Read(byte[] buffer) => 0;

        public void Write(byte[] buffer, int offset, int count)
        {
        }
    }
}
