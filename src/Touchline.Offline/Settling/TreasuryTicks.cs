using Touchline.Market;
using Touchline.Settlement.Prices;

namespace Touchline.Offline.Settling;

/// <summary>Passes one instrument's ticks to a settlement minute: those of the series that the user named, or of the only one.</summary>
internal sealed class TreasuryTicks(SettlementMinute minute, string? chosen)
{
    private const int MostInMinute = 1_000_000;

    private readonly Dictionary<int, string> _symbols = [];
    private readonly HashSet<string> _seen = new(StringComparer.OrdinalIgnoreCase);
    private ushort _channel;

    public void Read(IInputSource source, string name)
    {
        var batch = new Input[1024];
        for (int count; (count = source.Read(batch)) > 0;)
        {
            foreach (var input in batch.AsSpan(0, count))
            {
                Accept(input);
            }

            if (minute.Quotes.Count + minute.Trades.Count > MostInMinute)
            {
                throw new InputException(
                    source.PlaceOf(count - 1), $"the settlement minute has over {MostInMinute:N0} ticks", "Check their times.");
            }
        }

        if (chosen is null ? _seen.Count > 1 : !_seen.Contains(chosen))
        {
            throw new InputException(name, $"it holds ticks of {Worksheet.Some(_seen)}", "Choose one of them with --series.");
        }

        if (minute.Day is null)
        {
            throw new InputException(
                name,
                "no tick reaches the settlement minute of a day up to the last trading day",
                "Check --month, --date, --minute and --time-zone.");
        }
    }

    private void Accept(in Input input)
    {
        switch (input.Kind)
        {
            case InputKind.Definition:
                _symbols[input.Definition.Instrument] = input.Definition.Symbol.ToString();
                break;
            case InputKind.Gap when input.Channel == _channel || input.Channel == Input.AllChannels:
                minute.AddGap(input.Time, input.Until);
                break;
            case InputKind.Tick:
                var symbol = _symbols.GetValueOrDefault(input.Tick.Instrument, "");
                _seen.Add(symbol);
                if (chosen is null || symbol.Equals(chosen, StringComparison.OrdinalIgnoreCase))
                {
                    _channel = input.Channel;
                    minute.Add(input.Tick);
                }

                break;
        }
    }
}
