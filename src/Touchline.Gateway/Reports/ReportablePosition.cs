using Touchline.Gateway.Records;
using Touchline.Gateway.Sequence;
using Touchline.Market;

namespace Touchline.Gateway.Reports;

/// <summary>A large trader's net position in one month or strike of an NFX contract.</summary>
internal sealed record ReportablePosition(string Holder, string Contract, long Net)
{
    /// <summary>Every month of each contract in which a holder is at the reporting level, just before a time.</summary>
    public static IEnumerable<ReportablePosition> Of(IEnumerable<Step> steps, Timestamp until)
    {
        Dictionary<string, string> holders = [], symbols = [];
        Dictionary<(string Account, string Contract), long> positions = [];
        HashSet<(string Holder, string Symbol)> large = [];
        foreach (var entry in steps.SelectMany(step => step.Entries).TakeWhile(entry => entry.Time < until || entry is Enrol or ListNfx or CarriedOver))
        {
            switch (entry)
            {
                case CarriedOver start:
                    new Period(default, until).RequireAfter(start);
                    start.Positions.Where(each => symbols.ContainsKey(each.Key)).ToList().ForEach(each => positions[(start.Account, each.Key)] = each.Value);
                    break;
                case Enrol { Profile: var profile } when entry.Time < until:
                    holders[profile.Name] = profile.Holder ?? profile.Name;
                    break;
                case ListNfx { Product: var product }:
                    symbols[product.Name] = product.Underlying;
                    break;
                case Posting { Contract: { } contract } posting when symbols.ContainsKey(contract):
                    positions[(posting.Account, contract)] = posting.Position;
                    break;
                case LargeTrader trader:
                    _ = trader.IsReportable ? large.Add((trader.Holder, trader.Contract)) : large.Remove((trader.Holder, trader.Contract));
                    break;
            }
        }

        return positions
            .GroupBy(position => (Holder: holders[position.Key.Account], position.Key.Contract), position => position.Value)
            .Select(month => new ReportablePosition(month.Key.Holder, month.Key.Contract, month.Sum()))
            .Where(month => month.Net != 0 && large.Contains((month.Holder, symbols[month.Contract])))
            .OrderBy(month => month.Holder, StringComparer.Ordinal).ThenBy(month => month.Contract, StringComparer.Ordinal);
    }
}
