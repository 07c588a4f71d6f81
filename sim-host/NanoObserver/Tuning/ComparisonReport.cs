using System.Text.Json;
using NanoObserver.Files;
using NanoObserver.Replay;
using NanoObserver.Reports;

namespace NanoObserver.Tuning;

/// <summary>A comparison for the terminal, for scripts and as a page.</summary>
internal sealed class ComparisonReport(Comparison comparison)
{
    private const int MostPlotted = 5;

    // Errors this near each other are a draw.
    private const double Draw = 1.05;

    private readonly Evidence evidence = comparison.Evidence;
    private readonly IReadOnlyList<Placing> ranking = comparison.Ranking;

    /// <summary>Who won and by how much, and how the best baseline did.</summary>
    public string Verdict
    {
        get
        {
            var (best, rival) = (ranking[0], ranking.FirstOrDefault(placing => placing.Family != ranking[0].Family));
            var baseline = ranking.FirstOrDefault(placing => placing.IsBaseline && placing != rival && !best.IsBaseline);
            return best.Failures == comparison.Trials ? "Every estimator diverged in every trial." : Wording.Printable(
                $"Least error: {best.Name}.{(best.IsBaseline ? " No observer does better than this baseline here." : "")}"
                + string.Concat(new[] { rival, baseline }.OfType<Placing>().Select(other => $" {Against(best, other)}")));
        }
    }

    private TextTable Table => ranking.Aggregate(
        new TextTable(
        [
            "estimator", "error", "worst", .. comparison.Yardstick.Signals.Select(signal => $"{signal} RMS"),
            "peak", "settling", "kick", "recovery", "diverged", Contender.CostHeading,
        ]),
        (table, placing) => table.Add(
        [
            placing.Name, Figures.Percent(placing.Standing.Overall), Figures.Percent(placing.Worst),
            .. placing.Standing.Rms.Select(rms => Figures.Text(rms, "-")),
            Figures.Text(placing.Typical.Peak), Figures.Text(placing.Typical.SettlingSeconds, "never", " s"),
            Figures.Text(placing.Typical.Kick), Figures.Text(placing.Typical.RecoverySeconds, "never", " s"),
            $"{placing.Failures}", $"{placing.Standing.Contender.StepCost}" is [_, ..] cost ? cost : "-",
        ]));

    private IEnumerable<string> Method =>
    [
        $"{comparison.Trials} trials of the firmware's float code on the desktop, "
            + (evidence.LogName is null ? "over seeds and starting guesses. " : "over starting guesses. ")
            + (!comparison.IsTuned ? "Gains are the defaults or as written."
                : $"Gains not as written were tuned on {(evidence.LogName is null ? "other seeds" : "this log")}."),
        comparison.Yardstick.Meaning,
        "Peak is the largest error and kick is what one added outlier does, "
        + "both in standard deviations; these and the times are medians.",
        .. comparison.Refused.Select(entry => Wording.Printable($"{entry.Name} does not apply: {entry.Reason}")),
    ];

    public string Text() => string.Join(Environment.NewLine, (object[])[Table, "", Verdict, "", .. Method]);

    public string Json() => JsonSerializer.Serialize(
        new
        {
            Model = evidence.Model.Name,
            Measure = comparison.Yardstick is TruthError ? "truth" : "prediction",
            comparison.Trials,
            Verdict,
            Ranking = ranking.Select(placing => new
            {
                placing.Name,
                placing.IsBaseline,
                Error = Figures.OrNull(placing.Standing.Overall),
                Worst = Figures.OrNull(placing.Worst),
                Rms = comparison.Yardstick.Named(placing.Standing.Rms),
                Peak = Figures.OrNull(placing.Typical.Peak),
                SettlingSeconds = Figures.OrNull(placing.Typical.SettlingSeconds),
                Kick = Figures.OrNull(placing.Typical.Kick),
                RecoverySeconds = Figures.OrNull(placing.Typical.RecoverySeconds),
                Diverged = placing.Failures,
                placing.Standing.Contender.StepCost,
                placing.Settings,
            }),
            NotApplicable = comparison.Refused.Select(entry => new { entry.Name, entry.Reason }),
        },
        JsonText.Options);

    public string Html()
    {
        var page = Method.Aggregate(
            new HtmlReport($"{evidence.Model.Name}: comparison").Paragraph(Verdict).Table(Table), (p, line) => p.Paragraph(line));

        // The best of each family, and always a baseline.
        var families = ranking.DistinctBy(placing => placing.Family).ToList();
        var shown =
            families.Where((placing, i) => i < MostPlotted - 1 || placing.IsBaseline
                || (i < MostPlotted && !families.Exists(p => p.IsBaseline)))
                .Select(placing => placing.Standing.Contender).ToList();
        var episode = evidence.Trial(0).MaxBy(run => run.Frames.Length)!;
        var runs = shown.ConvertAll(contender => Behaviour.Estimates(contender, episode));
        double[] times = [.. episode.Frames.Select(frame => frame.Seconds)];
        page.Paragraph("The plots show the first trial, with the best of each kind.");
        foreach (var (i, state) in evidence.Model.States.Index())
        {
            double[] truth = [.. episode.Frames.Select(frame => frame.Truth[i])];
            Series Error(int c) =>
                Envelope(shown[c].Name, times, [.. runs[c].Select((estimates, k) => state.Error(estimates[i], truth[k]))]);
            Series Estimate(int c) => new(shown[c].Name, times, [.. runs[c].Select(estimates => (double)estimates[i])]);
            page.Heading(state.Name).Plots(evidence.Known.Contains(i)
                ?
                [
                    new(state.Name, "time (s)", new Series("truth", times, truth) { IsReference = true }, Estimate(0)),
                    new("running RMS error", "time (s)", [.. shown.Select((_, c) => Error(c))]) { Logarithmic = true },
                ]
                : [new(
                    state.Name,
                    "time (s)",
                    [.. Enumerable.Range(0, shown.Count).Where(c => shown[c].Recipe is not null).Select(Estimate)])]);
        }

        var kicks = shown.Select((contender, c) =>
            (contender.Name, Run: Behaviour.Outlier(contender, evidence, episode, runs[c], 0))).Select(kick =>
            new Series(
                kick.Name,
                times[kick.Run.At..],
                [.. kick.Run.Moved[kick.Run.At..].Select(size => size > 1e-6 ? size : double.NaN)]));
        var settings = ranking.Aggregate(
            new TextTable("estimator", "settings"), (table, placing) => table.Add(placing.Name, placing.Settings));
        return page.Heading("One outlier")
            .Plots(new Plot("its effect, in standard deviations", "time (s)", [.. kicks]) { Logarithmic = true })
            .Heading("Settings").Table(settings).ToString();
    }

    private static string Against(Placing best, Placing other) =>
        other.Failures > best.Failures ? $"{other.Name} diverges more often."
        : other.Standing.Overall <= Draw * best.Standing.Overall ? $"{other.Name} is as good, within 5%."
        : $"{other.Name} has {Wording.Number(other.Standing.Overall / best.Standing.Overall, 2)} times as much.";

    // Raw errors cross zero and hide one another; their RMS over short spans does neither.
    private static Series Envelope(string name, double[] times, double[] errors)
    {
        var spans = times.Zip(errors).Where(at => double.IsFinite(at.Second)).Chunk(Math.Max(5, times.Length / 200)).ToList();
        return new(
            name,
            spans.ConvertAll(span => span.Average(at => at.First)),
            spans.ConvertAll(span => Math.Sqrt(span.Average(at => at.Second * at.Second))));
    }
}
