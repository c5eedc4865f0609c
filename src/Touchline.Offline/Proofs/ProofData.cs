using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Touchline.Engine;
using Touchline.Engine.Indexing;
using Touchline.Market;
using Touchline.Offline.Replay;
using Touchline.Output;
using Touchline.Output.Records;

namespace Touchline.Offline.Proofs;

/// <summary>A proof for programs: one JSON object, or a CSV row for each tick.</summary>
internal static class ProofData
{
    private static readonly string[] TickColumns = ["time", "stamped", "symbol", "bid", "ask", "price", "use", "reason"];
    private static readonly string[] ValueColumns = ["underlying", "kept", "sum", "mean", "value"];
    private static readonly JsonSerializerOptions Plain = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string CsvHeader => string.Join(',', ["at", .. TickColumns, .. ValueColumns]);

    public static string Json(Proof proof)
    {
        var json = Summary(proof);
        json["ticks"] = new JsonArray([.. proof.Samples.Select(sample => Taken(proof, sample))]);
        json["rejected"] = new JsonArray([.. proof.Rejected.Select(tick => Rejected(proof, tick))]);
        Put(json, "rejected_incomplete", proof.HasAllRejected ? null : true);
        json["events"] = new JsonArray([.. proof.Decided.Select(each => AsPublished(each))]);
        Put(json, "decisions", proof.Decisions is [] ? null : new JsonArray([.. proof.Decisions.Select(AsJson)]));
        return json.ToJsonString(Plain);
    }

    public static IEnumerable<string> CsvRows(Proof proof)
    {
        var summary = Summary(proof);
        var tail = string.Join(',', ValueColumns.Select(column => summary[column]));
        return proof.Samples.Select(sample => Taken(proof, sample))
            .Concat(proof.Rejected.Select(tick => Rejected(proof, tick)))
            .Select(tick => $"{proof.Index.Time},{string.Join(',', TickColumns.Select(column => Cell(tick, column)))},{tail}");

        static string Cell(JsonObject tick, string column) =>
            tick[column]?.ToString() is not { } text ? "" : column == "symbol" ? RecordPrinter.CsvText(text) : text;
    }

    /// <summary>The index event's own fields, and the arithmetic.</summary>
    private static JsonObject Summary(Proof proof)
    {
        var json = AsPublished(proof.Index);
        json.Remove("seq");
        json["type"] = "explanation";
        Put(json, "month", proof.Month?.ToString());
        (json["cut"], json["kept"], json["sum"], json["mean"]) = (proof.Cut, proof.Kept, proof.Spell(proof.Sum), proof.Spell(proof.Mean));
        return json;
    }

    private static JsonObject AsPublished(in EngineEvent published) => JsonNode.Parse(EventWriter.ToJson(published))!.AsObject();

    private static JsonObject AsJson(LoggedDecision decision) =>
        new(decision.Fields.Where(field => field.Value is not null).Select(field => KeyValuePair.Create(field.Name, (JsonNode?)field.Value)));

    private static JsonObject Taken(Proof proof, ProofSample sample)
    {
        var json = Describe(proof, sample.Time, sample.Source);
        (json["price"], json["use"]) = (proof.Spell(sample.Value), Words<Use>.Of(sample.Use));
        return json;
    }

    private static JsonObject Rejected(Proof proof, LoggedTick tick)
    {
        var json = Describe(proof, tick.Time, tick);
        Put(json, "price", tick.Tick.Kind == TickKind.Quote ? null : proof.Spell(tick.Tick.Price));
        var reason = tick.Disposition == TickDisposition.NextMonth ? TickDisposition.OtherMonth : tick.Disposition;
        (json["use"], json["reason"]) = ("rejected", Words<TickDisposition>.Of(reason));
        return json;
    }

    private static JsonObject Describe(Proof proof, Timestamp time, LoggedTick? logged)
    {
        var json = new JsonObject { ["time"] = time.ToString() };
        if (logged is { Tick: var tick })
        {
            Put(json, "stamped", tick.Time == time ? null : tick.Time.ToString());
            Put(json, "symbol", logged.Symbol.ToString());
            Put(json, "bid", tick.Kind == TickKind.Quote ? proof.Spell(tick.Bid) : null);
            Put(json, "ask", tick.Kind == TickKind.Quote ? proof.Spell(tick.Ask) : null);
        }

        return json;
    }

    private static void Put(JsonObject json, string name, JsonNode? value)
    {
        if (value is not null)
        {
            json[name] = value;
        }
    }
}
