using System.Globalization;
using System.Text.RegularExpressions;
using Touchline.Gateway.Configuration;
using Touchline.Gateway.Tests.Support;

namespace Touchline.Cli.Tests.Venue;

/// <summary><c>touchline venue</c> behind a stand-in tick processor, with two market makers and two other members.</summary>
internal sealed class VenueProcess : IDisposable
{
    public const decimal Deposit = 1_000_000;

    public static readonly string PasswordLine = $"password = \"{PasswordHash.Of(FixClient.Password, rounds: 1)}\"";

    private Child? _venue;

    public VenueProcess(string settings = "", string tables = "")
    {
        Processor = new StandInProcessor(Scratch.PathOf("ticks"), Listed.Binary, Listed.OtherBinary, Listed.Bracket, Listed.CallSpread);
        var members = new[] { "MM1", "MM2", "A", "B" }.Select(name => $"""
            [member.{name}]
            {PasswordLine}
            deposited = {Deposit}
            rate = 1_000_000
            nfx-limits.order = 1000
            {(name is ['M', ..] ? "appointment = { underlying = \"cl\", size = 10, spread = 8 }" : "")}
            """);
        Scratch.Write("venue.toml", $"""
            journal = "venue"
            follow = "ticks"
            listen = 0
            clock = "feed"
            silence = "10m"
            {settings}
            {string.Join('\n', members)}
            {tables}
            """);
    }

    public Scratch Scratch { get; } = new();

    public StandInProcessor Processor { get; }

    public string Journal => Scratch.PathOf("venue");

    public int Port { get; private set; }

    public static int PortIn(string error) =>
        int.Parse(Regex.Match(error, @"listening on 127\.0\.0\.1:(\d+)").Groups[1].Value, CultureInfo.InvariantCulture);

    /// <summary>Returns once the books are open.</summary>
    public VenueProcess Start()
    {
        _venue?.Dispose();
        _venue = Child.StartTouchline("venue", "--config", Scratch.PathOf("venue.toml"));
        _venue.AwaitError("EUR/USD: trading.");
        _venue.AwaitError("CL: trading.");
        Port = PortIn(_venue.AwaitError("working orders"));
        return this;
    }

    /// <summary>Edits the configuration, sends SIGHUP, and waits for the answer.</summary>
    public void Reload(string old, string text, string answer)
    {
        Scratch.Write("venue.toml", File.ReadAllText(Scratch.PathOf("venue.toml")).Replace(old, text));
        Child.Run("sh", "-c", $"kill -HUP {_venue!.Id}").Succeeded();
        _venue.AwaitError(answer);
    }

    public Outcome Stop(string signal = "TERM") => _venue!.Stop(signal);

    public Outcome Report(params string[] arguments) => Child.RunTouchline(["venue", arguments[0], Journal, .. arguments[1..]]);

    public void Dispose()
    {
        _venue?.Dispose();
        Processor.Dispose();
        Scratch.Dispose();
    }
}
