using System.Text.RegularExpressions;
using Touchline.Market;

namespace Touchline.Engine.Tests;

public sealed partial class LibraryTests
{
    private static readonly Timestamp Start = Timestamp.Parse("2020-09-22T14:00:00Z");

    [Fact]
    public void The_manuals_program_is_the_one_that_is_compiled_and_prints_what_the_manual_shows()
    {
        var blocks = Blocks("library.md");

        var printed = Child.Run(Path.Combine(AppContext.BaseDirectory, "Example")).Succeeded()
            .Lines.Select(line => line.TrimEnd()).ToArray();

        Assert.Equal(File.ReadAllText(Path.Combine(Checkout.Root, "docs/examples/library/Program.cs")), blocks["csharp"].First());
        Assert.All(blocks["text"].First().Split('\n').Except(["", "..."]), line => Assert.Contains(line, printed));
    }

    [Fact]
    public void Every_rules_file_in_the_manual_is_read()
    {
        var files = Blocks("rules.md")["toml"].ToArray();

        Assert.Equal(File.ReadAllText(Path.Combine(Checkout.Root, "docs/examples/gold.toml")), files[0]);
        Assert.All(files, toml => Assert.NotEmpty(Rules.Parse(toml).Underlyings));
    }

    [Fact]
    public void Trades_busts_corrections_and_gaps_reach_the_index()
    {
        var events = new List<EngineEvent>();
        var processor = new TickProcessor(
            Rules.Parse("underlying.CL.index = { samples = 1, cut-percent = 0 }"), new EngineOptions(), events.Add);

        processor.Trade("CLX0", Start, Price.Parse("40"), tradeId: 1);
        processor.Trade("CLX0", Start, Price.Parse("50"), tradeId: 2);
        processor.Bust("CLX0", Start, tradeId: 1);
        processor.Correct("CLX0", Start, Price.Parse("51"), tradeId: 2);
        processor.Gap(Start, Start);
        processor.AdvanceTo(Start.AddNanos(1_000_000_000));

        Assert.Equal((EventType.Index, Price.Parse("51"), IndexWarnings.Gap), (events[0].Type, events[0].Value, events[0].Flags));
    }

    [Fact]
    public void A_refused_time_leaves_the_processor_usable_but_a_failed_handler_does_not()
    {
        var processor = new TickProcessor(
            Rules.Parse("underlying.CL.index.samples = 1"), new EngineOptions(), _ => throw new IOException());
        processor.Trade("CL", Start, default);

        Assert.Throws<InputException>(() => processor.Trade("CL", Timestamp.Parse("2021-01-01"), default));
        Assert.Throws<IOException>(() => processor.AdvanceTo(Start.AddNanos(1_000_000_000)));
        Assert.Throws<InvalidOperationException>(() => processor.Trade("CL", Start, default));
    }

    [Fact]
    public void A_disposed_processor_refuses_calls_and_a_handler_cannot_dispose_it()
    {
        TickProcessor? processor = null;
        processor = new TickProcessor(Rules.Parse("underlying.CL.index.samples = 1"), new EngineOptions(), _ => processor!.Dispose());
        processor.Trade("CL", Start, default);
        Assert.Throws<InvalidOperationException>(() => processor.AdvanceTo(Start.AddNanos(1_000_000_000)));

        processor.Dispose();
        processor.Dispose();

        Assert.Throws<ObjectDisposedException>(() => processor.Trade("CL", Start, default));
        Assert.Throws<ObjectDisposedException>(processor.Warnings);
    }

    [Fact]
    public void Members_of_other_types_of_event_read_as_zero_and_overwrite_nothing()
    {
        var terms = new Contract { Kind = ContractKind.Binary, Floor = Price.Parse("40.5"), Expires = Start, Decimals = 1 };
        var settled = new EngineEvent { Type = EventType.Settled, Underlying = new("CL"), Contract = terms, LongCents = 100_00, Samples = 7 };
        var index = new EngineEvent { Type = EventType.Index, Samples = 25 };
        Span<byte> id = stackalloc byte[112];

        Assert.Equal((terms, 100_00), (settled.Contract, settled.LongCents));
        Assert.Equal((0, 0, 0u, default, default), (settled.Samples, settled.Channel, settled.Packets, settled.FromMonth, settled.From));
        Assert.Equal((25, default, 0), (index.Samples, index.Contract, index.Channel));
        Assert.Equal(0, (index with { Type = EventType.Feed }).Channel);
        Assert.True(settled.TryFormatContractId(id, out var length) && id[..length].SequenceEqual("CL-BIN-20200922T1400Z-40.5"u8));
        Assert.False(index.TryFormatContractId(id, out _) || settled.TryFormatContractId(id[..5], out _));
    }

    [Fact]
    public void An_unknown_underlying_in_the_options_gets_a_suggestion() => Assert.Contains(
        "Did you mean EUR/USD?",
        Assert.Throws<ArgumentException>(() => new TickProcessor(Rules.Standard, new() { Underlyings = ["eurusdd"] }, _ => { })).Message);

    private static ILookup<string, string> Blocks(string page) => Fence()
        .Matches(File.ReadAllText(Path.Combine(Checkout.Root, "docs", page)))
        .ToLookup(block => block.Groups[1].Value, block => block.Groups[2].Value);

    [GeneratedRegex(@"```(\w+)\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Fence();
}
