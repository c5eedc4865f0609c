using System.Text;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Offline.Replay;
using Touchline.Output;

namespace Touchline.Cli.Tests.Replay;

public sealed class PrintingThreadTests
{
    private const int Events = 50_001;

    [Fact]
    public void Every_event_is_printed_once_and_in_order()
    {
        using var stream = new MemoryStream();

        Print(stream);

        var rows = Encoding.UTF8.GetString(stream.ToArray()).Split('\n')[1..^1];
        Assert.Equal(Enumerable.Range(1, Events).Select(seq => $"{seq}"), rows.Select(row => row.Split(',')[0]));
    }

    [Fact]
    public void A_failed_write_reaches_the_caller()
    {
        using var tooSmall = new MemoryStream(new byte[100_000]);

        Assert.Throws<NotSupportedException>(() => Print(tooSmall));
    }

    private static void Print(Stream stream)
    {
        using var printer = new PrintingThread(new EventWriter(stream, OutputFormat.Csv, EventTypes.Numbered));
        try
        {
            for (var seq = 1; seq <= Events; seq++)
            {
                printer.Accept(new EngineEvent { Seq = seq, Type = EventType.Index });
            }
        }
        finally
        {
            printer.Finish();
        }
    }
}
