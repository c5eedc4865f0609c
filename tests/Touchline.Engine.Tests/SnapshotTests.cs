using System.Runtime.InteropServices;
using Touchline.Engine.Catalog;
using Touchline.Market;

namespace Touchline.Engine.Tests;

public sealed class SnapshotTests
{
    [Fact]
    public void An_engine_restored_again_and_again_gives_the_same_bytes_as_one_never_stopped()
    {
        // From the afternoon of crude's last day of use, through its roll and the weekend.
        var market = new RoughMarket(2, Timestamp.Parse("2020-04-17T18:00:00Z"), TimeSpan.FromSeconds(2));
        var inputs = market.Definitions.ToList();
        while (market.Now < Timestamp.Parse("2020-04-19T23:30:00Z"))
        {
            inputs.Add(market.Next());
            if (inputs.Count % 500 == 0)
            {
                inputs.Add(inputs.Count % 1_000 == 0 ? Input.Gap(market.Now, market.Now, 0) : Input.Clock(market.Now, 0));
            }
        }

        var (unbroken, restored) = (Run(inputs, restoreEvery: int.MaxValue), Run(inputs, restoreEvery: 997));

        Assert.Equal(7, unbroken.Select(each => each.Type).Distinct().Count());
        Assert.True(
            MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(unbroken)).SequenceEqual(
                MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(restored))));
    }

    [Fact]
    public void A_snapshot_of_other_underlyings_is_refused()
    {
        var (crude, gas) = (new Desk(options: new() { Underlyings = ["CL"] }), new Desk(options: new() { Underlyings = ["NG"] }));

        Assert.Throws<InvalidDataException>(() => Copy(crude.Engine, gas.Engine));
    }

    [Fact]
    public void A_setup_comes_back_from_its_bytes()
    {
        var options = new EngineOptions
        {
            Underlyings = ["CL"],
            Months = new Dictionary<string, DateOnly> { ["CL"] = new(2020, 5, 1) },
            WindowCapacity = 99,
            Live = true,
        };
        var setup = new EngineSetup(RulesText.With("underlying.CL.index.samples = 7", "mine.toml"), new DateOnly(2015, 1, 1), options);

        var copy = EngineSetup.FromBytes(setup.ToBytes());

        Assert.Equivalent(options, copy.Options);
        Assert.Equal((7, 0), (copy.Rules.Named("CL").Index.Samples, copy.Rules.Named("CL").Index.Seconds));
        Assert.Empty(copy.ChangesSince(setup));
    }

    [Fact]
    public void A_setup_says_which_settings_changed_and_overlooks_comments()
    {
        var commented = new EngineSetup(RulesText.With("# nothing yet", "a.toml"), asOf: null, new EngineOptions());
        var upgraded = new EngineSetup(
            RulesText.Standard with { BuiltIn = RulesText.Standard.BuiltIn.Replace("relist = true", "relist = false") }, asOf: null,
            new() { Underlyings = ["CL"] });

        Assert.Empty(commented.ChangesSince(EngineSetup.Standard));
        Assert.Equal(
            ["the underlyings kept was all and is now CL", "relist was true and is now false"],
            upgraded.ChangesSince(EngineSetup.Standard));
    }

    private static List<EngineEvent> Run(List<Input> inputs, int restoreEvery)
    {
        var (engine, events) = (EngineSetup.Standard.Build(), new List<EngineEvent>());
        var sink = new Recorder(events);
        foreach (var (at, input) in inputs.Index())
        {
            engine.Apply(input, ref sink);
            engine = (at + 1) % restoreEvery == 0 ? Copy(engine, EngineSetup.Standard.Build()) : engine;
        }

        return events;
    }

    private static TickEngine Copy(TickEngine from, TickEngine to)
    {
        var bytes = new MemoryStream();
        from.Save(new BinaryWriter(bytes));
        to.Load(new BinaryReader(new MemoryStream(bytes.ToArray())));
        return to;
    }
}
