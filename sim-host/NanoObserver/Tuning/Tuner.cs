using NanoObserver.Design;
using NanoObserver.Models;
using NanoObserver.Tables;

namespace NanoObserver.Tuning;

/// <summary>Chooses an observer and its gains, and fits parameters. docs/tuning.md gives the method.</summary>
/// <param name="evidence">The model and the data.</param>
/// <param name="progress">Is told of each step, from any thread but from one at a time.</param>
/// <param name="interrupted">Stops the work.</param>
internal sealed class Tuner(Evidence evidence, Action<string> progress, CancellationToken interrupted)
{
    // Of the observers this near the best, the cheapest with no caution wins. Small gains in prediction say little about the
    // hidden states.
    private const double TieOnTruth = 1.01;
    private const double TieOnPrediction = 1.05;

    private const int MostRounds = 2;
    private const double FailureFactor = 2.5;

    private readonly Lock gate = new();

    /// <param name="text">The text of the evidence's model.</param>
    /// <param name="only">The one observer or type to tune; null for all that apply.</param>
    /// <param name="fit">Parameters to fit first.</param>
    /// <exception cref="RunFailedException">Every observer diverges.</exception>
    public TuneResult Tune(ModelText text, string? only, IReadOnlyList<string> fit)
    {
        var path = evidence.Model.Place.File;
        var fitted = fit.Count == 0 ? [] : new ParameterFit(evidence, text, fit, progress, interrupted).Run();
        text = fitted.Aggregate(text, (edited, parameter) => edited.WithParameter(parameter.Name, parameter.Value));
        var data = fit.Count == 0 ? evidence : evidence.For(ModelFile.Parse(text.Text, path));
        var model = data.Model;

        progress("compiling the observers that apply");
        var field = Field.Of(model, only, interrupted);
        var judge = Yardstick.For(data, data.Judging());
        var ranking = field.Listed.Select(listed => listed.Noted("as written"))
            .Concat(TuneAll([.. field.Listed.Select(listed => listed.Noted("retuned")), .. field.Offered], data))
            .Select(contender => Standing.Of(contender, judge)).OrderBy(standing => standing.Overall).ToList();

        // The file's observer is compiled afresh, and may get another integrator with its new gains.
        var comment =
            $"Chosen by 'nanoobserver tune' from {(data.LogName is { } log ? Path.GetFileName(log) : "simulated runs")}.";
        var tie = judge is TruthError ? TieOnTruth : TieOnPrediction;
        var hopefuls = ranking.Where(standing => double.IsFinite(standing.Overall))
            .OrderBy(standing => standing.Overall <= tie * ranking[0].Overall
                ? (standing.Contender.HasCaution, standing.Contender.StepCost)
                : (true, int.MaxValue));
        foreach (var hopeful in hopefuls)
        {
            var recipe = hopeful.Contender.Recipe! with { Name = ModelText.FreeName(model) };
            var edited = text.WithFirstObserver(recipe, comment);
            if (Reloaded(edited, path) is { } reloaded
                && Standing.Of(reloaded with { Name = hopeful.Contender.Name }, judge) is var winner
                && winner.Overall <= 1.25 * hopeful.Overall + 1e-6)
            {
                return new()
                {
                    Text = edited,
                    Section = ModelText.Section(recipe, comment),
                    Winner = winner,
                    Before = field.Listed is [var first, ..] ? Standing.Of(first, judge) : null,
                    Ranking = ranking,
                    Yardstick = judge,
                    Fitted = fitted,
                    Refused = field.Refused,
                };
            }
        }

        throw new RunFailedException(
            $"{path}: every observer diverges on this data, at every gain tried. Check the model's equations, units and ranges.");
    }

    /// <summary>Searches the gains of each on the training data.</summary>
    public Contender[] TuneAll(IReadOnlyList<Contender> contenders, Evidence data)
    {
        var (yardstick, done) = (Yardstick.For(data, data.Training), 0);
        var reserve = data.Reserve();
        return Cores.Map(contenders, contender =>
        {
            var tuned = GainSearch.Tuned(contender, data.Model, yardstick, data.Seed, interrupted);

            // Low gains can fail from starts that the training lacks. Such starts join it, and the search is done again.
            List<Episode> training = [.. data.Training];
            for (var round = 0; round < MostRounds && Failures(tuned, data, reserve.Except(training)) is [_, ..] hard; round++)
            {
                training.AddRange(hard);
                tuned = GainSearch.Tuned(contender, data.Model, Yardstick.For(data, training), data.Seed, interrupted);
            }

            lock (gate)
            {
                progress($"tuned {++done} of {contenders.Count}: {Wording.Printable(contender.Name)}");
            }

            return tuned;
        }, interrupted);
    }

    // The two worst runs, of those with far more error than is usual.
    private static List<Episode> Failures(Contender contender, Evidence data, IEnumerable<Episode> runs)
    {
        var errors = runs.Select(run => (Run: run, Error: Standing.Of(contender, Yardstick.For(data, [run])).Overall)).ToList();
        var usual = Statistics.Median(errors.Select(run => run.Error));
        return [.. errors.Where(run => run.Error > FailureFactor * usual)
            .OrderByDescending(run => run.Error).Take(2).Select(run => run.Run)];
    }

    private static Contender? Reloaded(ModelText text, string path)
    {
        try
        {
            return Contender.Of(ObserverDesign.For(ModelFile.Parse(text.Text, path)));
        }
        catch (Exception refusal) when (refusal is InputException or RunFailedException)
        {
            return null;
        }
    }
}
