using System.Text;
using System.Text.Json;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Output;

namespace Touchline.Offline.Charts;

/// <summary>Gathers a replay's index values and touch brackets, and writes them as one HTML page when it is disposed.</summary>
/// <param name="page">Where the page goes, which this comes to own.</param>
/// <param name="title">What was replayed.</param>
internal sealed class ReplayChart(Stream page, string title) : IDisposable
{
    /// <summary>For each underlying. A year of Nadex's listings has a few hundred.</summary>
    public const int MostBrackets = 50_000;

    private const string Marker = "/*data*/";

    private readonly OrderedDictionary<Symbol, Underlying> _underlyings = [];

    public static EventTypes Types => EventTypes.Of(EventType.Index, EventType.Listed, EventType.Touched, EventType.Settled, EventType.Voided);

    /// <summary>Creates the file now, so that a bad path stops the command before the replay.</summary>
    /// <exception cref="FormatException">The path is not that of a web page, and may be a file of ticks.</exception>
    public static ReplayChart Create(string path, string title) => Path.GetExtension(path).ToLowerInvariant() is ".html" or ".htm"
        ? new ReplayChart(File.Create(path), title)
        : throw new FormatException($"'{path}' does not end in .html.");

    public void Accept(in EngineEvent engineEvent)
    {
        if (!Types.Contains(engineEvent.Type))
        {
            return;
        }

        if (!_underlyings.TryGetValue(engineEvent.Underlying, out var underlying))
        {
            _underlyings[engineEvent.Underlying] = underlying = new Underlying(engineEvent.Time.UnixSeconds);
        }

        if (engineEvent.Type == EventType.Index)
        {
            underlying.Index.Add(engineEvent);
        }
        else if (engineEvent.Contract.Kind == ContractKind.TouchBracket)
        {
            underlying.Follow(engineEvent);
        }
    }

    public void Dispose()
    {
        using var output = page;
        using var template = new StreamReader(typeof(ReplayChart).Assembly.GetManifestResourceStream("chart.html")!);
        var parts = template.ReadToEnd().Split(Marker);
        output.Write(Encoding.UTF8.GetBytes(parts[0]));

        // The writer escapes angle brackets, so no name can end the script.
        using (var json = new Utf8JsonWriter(output))
        {
            json.WriteStartObject();
            json.WriteString("title", title);
            json.WriteStartArray("underlyings");
            foreach (var (name, underlying) in _underlyings)
            {
                underlying.Write(json, name);
                json.Flush();
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        output.Write(Encoding.UTF8.GetBytes(parts[1]));
    }

    private sealed record Bracket(Contract Terms, Timestamp From, Timestamp Until, EngineEvent? Touch = null);

    private sealed class Underlying(long firstSecond)
    {
        private readonly OrderedDictionary<string, Bracket> _brackets = [];
        private int _leftOut;

        public IndexSeries Index { get; } = new(firstSecond);

        public void Follow(in EngineEvent change)
        {
            // A journal may start after a bracket was listed.
            var id = change.ContractId!;
            var listed = change.Type == EventType.Listed ? change.Time : Timestamp.FromUnixSeconds(firstSecond);
            var bracket = _brackets.GetValueOrDefault(id) ?? new Bracket(change.Contract, listed, change.Contract.Expires);
            if (_brackets.Count == MostBrackets && !_brackets.ContainsKey(id))
            {
                _leftOut += change.Type == EventType.Listed ? 1 : 0;
                return;
            }

            _brackets[id] = change.Type == EventType.Listed ? bracket : bracket with
            {
                Until = Timestamp.Min(bracket.Until, change.Time),
                Touch = change.Type == EventType.Touched ? change : bracket.Touch,
            };
        }

        public void Write(Utf8JsonWriter json, Symbol name)
        {
            json.WriteStartObject();
            json.WriteString("name", name.ToString());
            json.WriteNumber("bracketsLeftOut", _leftOut);
            Index.Write(json);
            json.WriteStartArray("brackets");
            foreach (var (id, (terms, from, until, touch)) in _brackets)
            {
                json.WriteStartObject();
                json.WriteString("id", id);
                json.WriteNumber("floor", terms.Floor.ToDecimal());
                json.WriteNumber("ceiling", terms.Ceiling.ToDecimal());
                json.WriteNumber("from", from.UnixSeconds);
                json.WriteNumber("until", until.UnixSeconds);
                if (touch is { } touched)
                {
                    json.WriteString("side", Words<BarrierSide>.Of(touched.Side));
                    json.WriteString("value", touched.Value.ToString(touched.Decimals));
                    json.WriteString("flags", touched.Flags == IndexWarnings.None ? "" : touched.Flags.ToString().ToLowerInvariant());
                }

                json.WriteEndObject();
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }
    }
}
