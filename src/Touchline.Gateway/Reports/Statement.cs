using Touchline.Gateway.Records;
using Touchline.Gateway.Sequence;

namespace Touchline.Gateway.Reports;

internal readonly record struct Balance(decimal Cash, decimal Variation);

/// <summary>One account over a period, from the postings in the journal.</summary>
internal sealed class Statement(string account)
{
    public string Account => account;

    public Balance Opening { get; private set; }

    public Balance Closing { get; private set; }

    public List<Posting> Postings { get; } = [];

    /// <summary>The net position in each contract at the end.</summary>
    public SortedDictionary<string, long> Positions { get; } = new(StringComparer.Ordinal);

    /// <summary>The statement of every account that the journal knows, by name. Only those that are wanted get their lines.</summary>
    public static IReadOnlyCollection<Statement> Of(IEnumerable<Step> steps, Period period, Predicate<string> isWanted)
    {
        var statements = new SortedDictionary<string, Statement>(StringComparer.Ordinal);
        foreach (var entry in steps.SelectMany(step => step.Entries))
        {
            if (entry is Enrol { Profile.Name: var name })
            {
                statements.TryAdd(name, new Statement(name));
            }
            else if (entry is CarriedOver start)
            {
                period.RequireAfter(start);
                statements[start.Account].Open(start);
            }
            else if (entry is Posting posting && posting.Time < period.Until && isWanted(posting.Account))
            {
                statements[posting.Account].Add(posting, period);
            }
        }

        return statements.Values;
    }

    private void Open(CarriedOver start)
    {
        Opening = Closing = new Balance(start.Cash, start.Variation);
        start.Positions.ToList().ForEach(position => Positions.Add(position.Key, position.Value));
    }

    private void Add(Posting posting, Period period)
    {
        Closing = new Balance(posting.Cash, posting.Variation);
        if (period.Holds(posting.Time))
        {
            Postings.Add(posting);
        }
        else
        {
            Opening = Closing;
        }

        if (posting.Contract is { } contract && (Positions[contract] = posting.Position) == 0)
        {
            Positions.Remove(contract);
        }
    }
}
