using Touchline.Engine.Toml;
using Touchline.Feeds.Mdp;
using Touchline.Files.Layouts;
using Touchline.Files.Sources;
using Touchline.Files.Text;
using Touchline.Market;

namespace Touchline.Files;

/// <summary>Settles what a file's content leaves open. Each text takes what the command line's flag of the same name does.</summary>
public sealed record TickReaderOptions
{
    /// <summary>The instrument of rows that name none, such as <c>EUR/USD</c>. It filters nothing.</summary>
    public string? Underlying { get; init; }

    /// <summary>The zone of times that carry no offset, such as <c>America/New_York</c> or <c>UTC+2</c>.</summary>
    public string? TimeZone { get; init; }

    /// <summary>Such as <c>dmy</c> or <c>epoch-ms</c>.</summary>
    public string? TimeFormat { get; init; }

    /// <summary><c>in-order</c>, <c>first</c> or <c>second</c>: the pass of the hour that clocks repeat in autumn.</summary>
    public string? RepeatedHour { get; init; }

    /// <summary>By position, such as <c>time,-,price</c>, or by heading, such as <c>time=Stamp,price=Close</c>.</summary>
    public string? Columns { get; init; }

    /// <summary><c>point</c> or <c>comma</c>.</summary>
    public string? DecimalMark { get; init; }

    /// <summary>A factor such as <c>1e-9</c>, or <c>32nds</c>.</summary>
    public string? PriceScale { get; init; }

    /// <summary><c>absent</c> or <c>unchanged</c>: what an empty bid or ask means.</summary>
    public string? EmptySide { get; init; }

    /// <summary>The path of a TOML file with more headings, layouts and symbol spellings.</summary>
    public string? Layouts { get; init; }

    /// <summary>Names for security ids that have no definition, such as <c>175316=EUR/USD:0.0001</c>.</summary>
    public IReadOnlyList<string> Map { get; init; } = [];

    /// <summary>Receives a sentence for each thing that was inferred or assumed. A warning starts with <c>warning:</c>.</summary>
    public Action<string>? OnNotice { get; init; }

    /// <exception cref="FormatException">A setting is not understood.</exception>
    internal ReadOptions Parse() => new()
    {
        Underlying = Underlying is null ? null : InstrumentNames.Spell(Underlying),
        Layouts = Layouts is null ? null : LayoutCatalog.Parse(TomlFile.ReadText(Layouts), Layouts),
        EmptySide = EmptySide is null ? null : Values.Choice<Layouts.EmptySide>(EmptySide),
        Feed = new FeedSettings { Mappings = [.. Map.Select(InstrumentNames.ParseMapping)] },
        Text = new TableOptions
        {
            TimeZone = TimeZone is null ? null : LocalClock.FindZone(TimeZone),
            TimeFormat = TimeFormats.Parse(TimeFormat ?? "auto"),
            RepeatedHour = RepeatedHour is null ? null : Values.Choice<Text.RepeatedHour>(RepeatedHour),
            Columns = Columns is null ? null : TableLayout.SplitColumns(Columns),
            DecimalMark = DecimalMark is null ? null : Values.Choice<Text.DecimalMark>(DecimalMark),
            PriceScale = PriceScale is null ? null : Text.PriceScale.Parse(PriceScale),
            Notice = OnNotice ?? (_ => { }),
        },
    };
}
