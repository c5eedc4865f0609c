using Touchline.Files.Text;
using Touchline.Gateway.Records;
using Touchline.Gateway.Sequence;
using Touchline.Market;
using Touchline.Venue;

namespace Touchline.Gateway.Following;

/// <summary>The operator's file of settlement prices. Rows that the sequence lacks go into it, in order of date.</summary>
internal sealed class SettlementPrices(string path, Sequencer sequencer, Action<string> notify)
{
    private static readonly TableColumn Date = new("date", "trade date") { Required = true };
    private static readonly TableColumn Contract = new("contract", "symbol") { Required = true };
    private static readonly TableColumn Price = new("price", "settlement", "settle") { Required = true };
    private static readonly TableColumn Kind = new("kind", "type");

    private (DateTime Written, long Length) _seen, _read;

    private enum PriceKind
    {
        Daily,
        Final,
    }

    /// <summary>
    /// Reads the file once it has changed and then stood still from one call to the next. A mistake in it changes nothing.
    /// </summary>
    public void Watch()
    {
        var (file, before) = (new FileInfo(path), _seen);
        _seen = file.Exists ? (file.LastWriteTimeUtc, file.Length) : default;
        if (_seen == before && _seen != _read)
        {
            _read = _seen;
            ApplyNew(ReadOrWarn());
        }
    }

    /// <summary>Has the file read though it has not changed, as the contracts have.</summary>
    public void ReadAgain() => _read = default;

    private List<Mark> ReadOrWarn()
    {
        try
        {
            return Read();
        }
        catch (Exception wrong) when (wrong is InputException or IOException or UnauthorizedAccessException)
        {
            notify($"warning: {wrong.Message} No settlement price was taken from the file.");
            return [];
        }
    }

    private void ApplyNew(List<Mark> marks)
    {
        foreach (var mark in marks)
        {
            var listed = sequencer.State.Books.Find(mark.Contract);
            var last = listed?.LastMark;
            if (listed is not null && (last is null || mark.TradeDate > last.TradeDate
                || (mark.TradeDate == last.TradeDate && (mark.Price, mark.IsFinal) != (last.Price, last.IsFinal))))
            {
                sequencer.Apply(mark);
            }
        }
    }

    /// <summary>Of several rows for one contract and date, the last counts.</summary>
    private List<Mark> Read()
    {
        if (new FileInfo(path) is not { Exists: true, Length: > 0 })
        {
            return [];
        }

        using var table = TableReader.Open(path, new TableOptions(), Date, Contract, Price, Kind);
        Dictionary<(string, DateOnly), Mark> marks = [];
        while (table.Next())
        {
            var mark = Checked(new Mark(ContractOf(table), table.Date(Date), table.Price(Price), KindOf(table) == PriceKind.Final), table);
            marks[(mark.Contract, mark.TradeDate)] = mark;
        }

        return [.. marks.Values.OrderBy(mark => mark.TradeDate)];
    }

    private string ContractOf(TableReader table)
    {
        var state = sequencer.State;
        var text = table.IsEmpty(Contract)
            ? throw table.Error("the contract is missing", "Fill it in, or remove the row.")
            : table.Text(Contract);
        var name = NfxProducts.TryName(text) ?? text;
        return state.Books.Find(name) is not null || state.Payments.FinallySettled.Contains(name) ? name : throw table.Error(
            $"the venue has no contract '{text}'",
            Suggestions.DidYouMean(text, state.Books.All.Select(listed => listed.Name))
                ?? "Add it to an [[nfx]] table, or remove the row.");
    }

    private Mark Checked(Mark mark, TableReader table)
    {
        var (today, listed) = (sequencer.State.Books.Nfx.Session.TradeDate, sequencer.State.Books.Find(mark.Contract));
        if (mark.TradeDate > today)
        {
            throw table.Error($"the date is after the venue's trade date, {today:yyyy-MM-dd}", "Correct it, or add the row on its day.");
        }

        if (listed?.Product.Strategy is not null)
        {
            throw table.Error($"{listed.Name} is cleared in its legs, and has no settlement price of its own", "Remove the row.");
        }

        return listed?.Product.Kind is null || (mark.IsFinal && (listed.Book.Phase == Phase.Expired || sequencer.State.Contracts.IsAbandoned(listed)))
            ? mark
            : throw table.Error("a Nadex contract takes only a final price, once it has expired or lost its processor", "Remove the row.");
    }

    private static PriceKind KindOf(TableReader table) => table.IsEmpty(Kind)
        ? PriceKind.Daily
        : Words<PriceKind>.Find(table.Text(Kind))
            ?? throw table.Error($"'{table.Text(Kind)}' is no kind of price", "Write daily or final.");
}
