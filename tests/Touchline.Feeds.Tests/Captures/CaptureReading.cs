using Touchline.Feeds.Captures;
using Touchline.Feeds.Mdp;
using Touchline.Market;

namespace Touchline.Feeds.Tests.Captures;

/// <summary>All that some captures gave.</summary>
internal sealed class CaptureReading
{
    public CaptureReading(FeedSettings settings, params byte[][] captures)
    {
        var files = captures.Select((bytes, index) => new CaptureFile(new MemoryStream(bytes), $"{(char)('a' + index)}.pcap"));
        using var source = new CaptureSource([.. files], settings, Notices.Add);
        var batch = new Input[16];
        try
        {
            for (int count; (count = source.Read(batch)) > 0;)
            {
                Inputs.AddRange(batch.AsSpan(0, count));
                LastPlace = source.PlaceOf(count - 1);
            }
        }
        catch (InputException fault)
        {
            Error = fault.Message;
        }

        Counters = source.Counters;
    }

    public List<Input> Inputs { get; } = [];

    public List<string> Notices { get; } = [];

    public string? Error { get; }

    public string? LastPlace { get; }

    public Counters<FeedCounter> Counters { get; }

    public static CaptureReading Of(params byte[][] captures) => new(new FeedSettings { MaxInstruments = 512, GapDistance = 64 }, captures);

    public static CaptureReading OfData(string path) => Of(File.ReadAllBytes(Checkout.Data(path)));

    /// <summary>Each tick of a kind as <c>time,symbol,price,size</c>, or <c>time,symbol,bid,ask</c>.</summary>
    public List<string> Rows(TickKind kind)
    {
        var (symbols, rows) = (new Dictionary<int, Symbol>(), new List<string>());
        foreach (var input in Inputs)
        {
            if (input.Kind == InputKind.Definition)
            {
                symbols[input.Definition.Instrument] = input.Definition.Symbol;
            }
            else if (input is { Kind: InputKind.Tick, Tick: var tick } && tick.Kind == kind)
            {
                rows.Add($"{tick.Time},{symbols[tick.Instrument]},{tick.Price},{(kind == TickKind.Quote ? tick.Ask.ToString() : tick.Size)}");
            }
        }

        return rows;
    }
}
