using System.Net;
using Touchline.Cli.Tests.Events;
using Touchline.Output;
using Touchline.Pipeline.Mold;

namespace Touchline.Cli.Tests.Run;

public sealed class UnreadOutputTests
{
    [Fact]
    public void With_standard_output_never_read_a_subscriber_gets_every_event_and_a_signal_ends_the_run()
    {
        using var scratch = new Scratch();
        var (ticks, journal) = (scratch.Write("quotes.csv", Quotes.Csv(seconds: 1500)), scratch.PathOf("journal"));
        using var requests = new LossyHop(loss: 0);
        using var subscriber = new MoldSubscriber(
            new(new(IPAddress.Loopback, 0)) { From = 1, RequestServer = requests.Address, Patience = TimeSpan.FromMinutes(1) });
        string[] call = Processor.Arguments(journal, "--mold", $"{subscriber.Address}", "--mold-requests", "0");
        using var run = new Processor(
            Child.Start("sh", ["-c", "mkfifo \"$0\" && exec \"$@\" 1<>\"$0\"", scratch.PathOf("pipe"), Child.TouchlinePath, .. call]));

        requests.LeadTo(run.Feed(ticks).Requests);

        var expected = Child.RunTouchline("replay", ticks).Succeeded().Lines;
        using var timeout = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        Assert.Equal(expected, subscriber.Events(timeout.Token).Take(expected.Length).Select(each => EventWriter.ToJson(each)));
        Assert.Matches($@"warning: standard output is not being read, so events \d+ to {expected.Length} were not printed", run.Child.Stop().Succeeded().Error);
        Assert.Equal(expected, Processor.Stored(journal));
    }

    [Fact]
    public void A_signal_ends_it_even_if_standard_error_is_the_same_unread_pipe()
    {
        using var scratch = new Scratch();

        // The shell passes on the line that has the address, and then holds the pipe open without reading.
        const string script = """
            mkfifo "$0" && exec 3<>"$0"
            (while read -r line; do echo "$line" >&2; case $line in *listening*) break ;; esac; done <&3) &
            exec "$@" >&3 2>&3
            """;
        using var run = new Processor(
            Child.Start("sh", ["-c", script, scratch.PathOf("pipe"), Child.TouchlinePath, .. Processor.Arguments(scratch.PathOf("journal"))]));

        run.Feed(scratch.Write("quotes.csv", Quotes.Csv(seconds: 1500)));

        Assert.Equal(0, run.Child.Stop().ExitCode);
    }
}
