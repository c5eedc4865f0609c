using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Offline.Charts;

namespace Touchline.Cli.Tests.Replay;

public sealed class ChartTests : IDisposable
{
    /// <summary>Counts the canvas's pixels of each colour of the key, and then zooms, points and follows a touch as a reader would.</summary>
    private const string Probe = """
        <script>
        const pixels = pen.getImageData(0, 0, canvas.width, canvas.height).data, found = [];
        for (const name of ["index", "floor", "ceiling", "touch", "flagged"]) {
          const wanted = colour(name).match(/\w\w/g).map(part => parseInt(part, 16));
          let count = 0;
          for (let at = 0; at < pixels.length; at += 4) count += pixels[at + 3] > 0 && wanted.every((part, i) => Math.abs(pixels[at + i] - part) < 8);
          if (count > 20) found.push(name);
        }
        const whole = until - from;
        canvas.dispatchEvent(new WheelEvent("wheel", { deltaY: -1, clientX: 300 }));
        found.push(`zoom ${(whole / (until - from)).toFixed(2)}`);
        find("tbody button").click();
        found.push(`centre ${stamp((from + until) / 2)}`);
        canvas.dispatchEvent(new PointerEvent("pointermove", { clientX: canvas.getBoundingClientRect().left + xOf((from + until) / 2 + 0.7) }));
        document.body.dataset.found = found.join();
        </script>
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [FactNeeding(Browser.Program)]
    public void A_browser_draws_the_index_barriers_touches_and_flags_and_takes_no_name_for_markup()
    {
        // The price swings through the nearest floor and ceiling, with a silence in the middle that is flagged stale.
        var rows = Enumerable.Range(0, 3000).Where(second => second is < 1400 or > 1700).Select(second => (second, bid: 1.1m + (decimal)Math.Round(0.006 * Math.Sin(second / 400.0), 5)))
            .Select(row => string.Create(CultureInfo.InvariantCulture, $"{1_600_783_200 + row.second},{row.bid},{row.bid + 0.0001m}\n"));
        var (ticks, page) = (_scratch.Write("<img src=x><!--.csv", $"time,bid,ask\n{string.Concat(rows)}"), _scratch.PathOf("a.html"));

        var touches = Child.RunTouchline("replay", ticks, "--underlying", "EUR/USD", "--emit", "touched", "--chart", page).Succeeded().Events;
        Assert.DoesNotMatch(@"src=""|href=|url\(|@import|https?:", File.ReadAllText(page));
        File.AppendAllText(page, Probe);
        var document = Browser.Document($"file://{page}");

        var time = touches[0].GetProperty("time").GetString()!.Replace('T', ' ').TrimEnd('Z');
        Assert.Equal($"index,floor,ceiling,touch,flagged,zoom 1.25,centre {time}", Regex.Match(document, "data-found=\"([^\"]*)\"").Groups[1].Value);
        Assert.Contains($">{time}: {touches[0].GetProperty("value")}</p>", document);
        Assert.Contains($">{touches.Length} touches</h2>", document);
        Assert.Contains("<h1>Replay of &lt;img src=x&gt;&lt;!--.csv</h1>", document);
    }

    [Fact]
    public void A_year_fits_a_small_page_and_keeps_its_extremes_and_a_flagged_second()
    {
        var (page, random) = (new MemoryStream(), new Random(1));
        using (var chart = new ReplayChart(page, "a year"))
        {
            for (var second = 0; second < 365 * 86_400; second += 60)
            {
                var isSpike = second == 12_000_000;
                chart.Accept(new EngineEvent
                {
                    Type = EventType.Index,
                    Time = Timestamp.FromUnixSeconds(1_600_000_000 + second),
                    Value = new Price((isSpike ? 150_000 : 110_000 + random.Next(100)) * 10_000L),
                    Decimals = 5,
                    Flags = isSpike ? IndexWarnings.Gap : IndexWarnings.None,
                    Repeats = isSpike ? 0 : 59,
                });
            }
        }

        var bytes = page.ToArray();
        var text = Regex.Match(System.Text.Encoding.UTF8.GetString(bytes), "application/json\">(.*?)</script>").Groups[1].Value;
        var data = JsonSerializer.Deserialize<JsonElement>(text).GetProperty("underlyings")[0];
        var low = 0L;
        Assert.InRange(bytes.Length, 0, 1 << 20);
        Assert.Equal(150_000, data.GetProperty("steps").EnumerateArray().Chunk(2).Max(pair => (low += pair[0].GetInt64()) + pair[1].GetInt64()));
        Assert.Equal((256, "[[46875,46876,\"gap\"]]"), (data.GetProperty("step").GetInt32(), data.GetProperty("flagged").GetRawText()));
    }

    [Fact]
    public void A_file_of_ticks_is_never_taken_for_the_page()
    {
        var ticks = _scratch.Write("NG.csv", "time,price\n1600783200,2\n");
        Assert.Equal(2, Child.RunTouchline("replay", "--chart", ticks, ticks).ExitCode);
        Assert.StartsWith("time,price", File.ReadAllText(ticks));
    }
}
