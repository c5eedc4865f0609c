using Touchline.Engine.Catalog;
using Touchline.Engine.Control;
using Touchline.Market;

namespace Touchline.Engine.Tests;

/// <summary>An engine driven in words. Times are ISO 8601; prices are decimals.</summary>
internal sealed class Desk
{
    private readonly List<string> _symbols = [];

    public Desk(string rules = "", EngineOptions? options = null, DateOnly? asOf = null) =>
        Engine = new EngineSetup(RulesText.With(rules, "rules"), asOf, options ?? new EngineOptions()).Build();

    public TickEngine Engine { get; }

    public List<EngineEvent> Events { get; } = [];

    public static Timestamp At(string time) => Timestamp.Parse(time);

    public Desk Apply(in Input input)
    {
        var sink = new Recorder(Events);
        Engine.Apply(input, ref sink);
        return this;
    }

    public int Number(string symbol)
    {
        if (!_symbols.Contains(symbol))
        {
            Apply(new Input(new InstrumentDefinition(_symbols.Count, new Symbol(symbol))));
            _symbols.Add(symbol);
        }

        return _symbols.IndexOf(symbol);
    }

    public Desk Trades(string symbol, string time, decimal price, int count = 25, ushort channel = 0, long id = 0) =>
        Repeat(new Input(Tick.Trade(At(time), Number(symbol), Price.FromDecimal(price), size: 1, id), channel), count);

    public Desk Quotes(string symbol, string time, decimal bid, decimal? ask = null, int count = 10, ushort channel = 0) =>
        Repeat(new Input(Tick.Quote(At(time), Number(symbol), Price.FromDecimal(bid), Price.FromDecimal(ask ?? bid)), channel), count);

    public Desk Until(string time, ushort channel = Input.AllChannels) => Apply(Input.Clock(At(time), channel));

    public Desk Decide(Decision decision)
    {
        Array.ForEach(decision.ToInputs(), input => Apply(input));
        return this;
    }

    public Desk Decide(DecisionKind kind, string underlying, string contract = "", decimal value = 0, string auditedThrough = "1970-01-01") =>
        Decide(new Decision(kind, "tester", "a test", default)
        {
            Underlying = new Symbol(underlying),
            ContractId = contract,
            Value = Price.FromDecimal(value),
            AuditedThrough = At(auditedThrough),
        });

    public Desk ChangeRules(string rules, EngineOptions? options = null) =>
        Decide(new EngineSetup(RulesText.With(rules, "rules"), asOf: null, options ?? Engine.Setup.Options).AsDecision("tester", "a test", default));

    public EngineEvent[] Of(EventType type) => [.. Events.Where(each => each.Type == type)];

    public EngineEvent[] Of(EventType type, string time) => [.. Of(type).Where(each => each.Time == At(time))];

    public EngineEvent Index(string time) => Assert.Single(Of(EventType.Index, time));

    public decimal Value(string time) => Index(time).Value.ToDecimal();

    private Desk Repeat(in Input input, int count)
    {
        for (var done = 0; done < count; done++)
        {
            Apply(input);
        }

        return this;
    }
}
