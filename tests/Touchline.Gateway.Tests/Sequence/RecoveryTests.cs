using System.IO.Compression;
using System.Text.Json;
using Touchline.Engine;
using Touchline.Gateway.Following;
using Touchline.Gateway.Records;
using Touchline.Gateway.Reports;
using Touchline.Gateway.Sequence;
using Touchline.Gateway.Tests.Support;
using Touchline.Journal.Log;
using Touchline.Market;
using Touchline.Venue;

namespace Touchline.Gateway.Tests.Sequence;

public sealed class RecoveryTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private JournalSettings Settings =>
        new(_scratch.PathOf("venue")) { Sync = JournalSync.Never, SegmentBytes = JournalSettings.MinSegmentBytes };

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_venue_restarted_from_snapshots_and_steps_acts_as_one_that_never_stopped()
    {
        var (unbroken, members, random, time) = (new VenueState(), new RandomMembers(seed: 3), new Random(3), Listed.Monday);
        var setUp = SetUp();
        for (var life = 0; life < 6; life++, setUp = [])
        {
            using var sequencer = new Sequencer(Settings, Assert.Fail);
            foreach (var command in setUp.Concat(Enumerable.Range(0, 600).Select(_ => Next())))
            {
                sequencer.MoveClock(time = time.AddNanos(random.Next(90) * Timestamp.NanosPerSecond));
                sequencer.Apply(command);
                Assert.Equal(Json(unbroken.Apply(command with { })), Json(sequencer.Commit().OfType<Activity>()));
                sequencer.Maintain();
            }
        }

        Assert.True(Directory.GetFiles(Settings.Folder).Length > 4 && unbroken.Counts.Trades > 300);
        Assert.Equal(
            [CaptureKind.Leg, CaptureKind.AtSettlement],
            StepLog.ReadAll(Settings.Folder, Assert.Fail).SelectMany(step => step.Entries).OfType<TradeCaptured>()
                .Select(trade => trade.Kind).Distinct().Order());

        Command Next() => random.Next(100) switch
        {
            0 => new SetIndexState("CL", random.Next(4) == 0 ? IndexState.Stale : IndexState.Live),
            1 => new SetFastMarket("EUR/USD", random.Next(2) == 0),
            2 => new SetOutsideRange(Listed.CallSpread.Id, random.Next(2) == 0),
            3 => new Mark("CLQ 2020-03", unbroken.Books.Nfx.Session.TradeDate, Price.FromDecimal(random.Next(5995, 6005) / 100m), false),
            < 15 => new Clock(),
            _ => members.Next(unbroken),
        };
    }

    /// <summary>
    /// The fixture holds a snapshot and the steps after it. It stands for journals that users already have, so it is never written again:
    /// a change that breaks this test needs a new version of the format.
    /// </summary>
    [Fact]
    public void A_journal_of_the_first_version_still_restores()
    {
        var fixture = Path.Combine(Checkout.Root, "tests", "Touchline.Gateway.Tests", "Fixtures", "venue-v1.zip");
        ZipFile.ExtractToDirectory(fixture, Settings.Folder);
        var statements = Statement.Of(StepLog.ReadAll(Settings.Folder, Assert.Fail), Period.Always, _ => true);

        using var sequencer = new Sequencer(Settings, Assert.Fail);

        var state = sequencer.State;
        Assert.Equal(
            statements.Select(statement => statement.Closing),
            statements.Select(statement => state.House.Find(statement.Account)!).Select(each => new Balance(each.Cash, each.Variation)));
        Assert.Equal((new Counts(185, 275, 55), 26_350m), (state.Counts, state.House.Held));
        Assert.Equal(state.Blotter.Working.Select(order => order.Id), state.Books.All.SelectMany(RestingIn).Order());
        Assert.Equal(3, sequencer.SessionOf("RICH").Between(1, 9).Count());

        // What each account paid is not in the old snapshot, and a void needs it.
        var open = state.Books.All.Select(listed => listed.Name).ToHashSet();
        state.Books.All.Where(listed => listed.Product.Kind is not null).ToList().ForEach(listed => sequencer.Apply(new VoidContract(listed.Name)));
        Assert.Equal(0, state.House.Held);
        Assert.All(statements, statement => Assert.Equal(
            statement.Postings.Where(posting => posting.Contract is null || !open.Contains(posting.Contract)).Sum(posting => posting.Amount),
            state.House.Find(statement.Account)!.Cash));

        static IEnumerable<long> RestingIn(ListedBook listed) => listed.Book.Resting().Select(order => order.Terms.Id);
    }

    [Fact]
    public void Steps_of_the_first_version_may_reuse_a_replaced_orders_name_and_later_ones_may_not()
    {
        var (old, first) = (new VenueState { Blotter = { ReservesFormerNames = false } },
            new OrderTerms("a", Listed.Bracket.Id, Side.Buy, 1, Price.Parse("1.11")));
        Command[] commands =
        [
            .. SetUp(), new NewOrder("RICH", first), new ReplaceOrder("RICH", "a", first with { ClientId = "b" }),
            new NewOrder("RICH", first with { Side = Side.Sell }),
        ];
        using var bytes = new BinaryWriter(new MemoryStream());
        new Step(Listed.Monday, [.. commands.SelectMany(each =>
            old.Apply(each with { Time = Listed.Monday }).Prepend<Entry>(each with { Time = Listed.Monday }))], [], [])
            .Write(bytes);
        using (var log = RecordLog.Open(Settings, StepLog.Content, Assert.Fail))
        {
            // A whole step in one record, without the version number that ends it.
            log.Append(7, ((MemoryStream)bytes.BaseStream).ToArray().AsSpan(..^1));
            log.Commit();
        }

        using var sequencer = new Sequencer(Settings, Assert.Fail);
        Assert.Equal((1, true), (sequencer.State.Counts.Trades, sequencer.State.Blotter.ReservesFormerNames));
    }

    [Fact]
    public void After_retention_the_venue_resumes_and_statements_open_where_the_records_start()
    {
        var (settings, members, notices) = (Settings with { KeepBytes = 1 }, new RandomMembers(seed: 4), new List<string>());
        using (var sequencer = new Sequencer(settings, Assert.Fail))
        {
            sequencer.MoveClock(Listed.Monday);
            Array.ForEach(SetUp(), sequencer.Apply);
            for (var step = 0; step < 50_000 && (step < 10 || File.Exists(Path.Join(settings.Folder, "0000000001.journal"))); step++)
            {
                sequencer.Apply(members.Next(sequencer.State));
                sequencer.Commit();
                sequencer.Maintain();
            }
        }

        using var resumed = new Sequencer(settings, Assert.Fail);
        var statements = Statement.Of(StepLog.ReadAll(settings.Folder, notices.Add), Period.Always, _ => true);

        Assert.Contains("Retention has removed", Assert.Single(notices));
        Assert.Equal(RandomMembers.Accounts.Length, statements.Count);
        Assert.All(statements, statement =>
        {
            var account = resumed.State.House.Find(statement.Account)!;
            Assert.Equal(new Balance(account.Cash, account.Variation), statement.Closing);
            Assert.Equal(account.Holdings.Values.Where(each => each.Exposure.Net != 0)
                .ToDictionary(each => each.Product.Name, each => each.Exposure.Net), statement.Positions);
        });
        Assert.Throws<InputException>(() => Statement.Of(StepLog.ReadAll(settings.Folder, notices.Add), new Period(default, Listed.Monday), _ => true));
    }

    [Fact]
    public void A_step_longer_than_a_record_comes_back_whole_or_not_at_all()
    {
        using (var sequencer = new Sequencer(Settings, Assert.Fail))
        {
            Report(sequencer.SessionOf("A"), 10_000);
            sequencer.Commit();
        }

        using (var log = RecordLog.Open(Settings, StepLog.Content, Assert.Fail))
        {
            // The first part of a step, as a kill would leave it.
            log.Append(3, new byte[1000]);
        }

        for (var life = 1; life <= 2; life++)
        {
            using var sequencer = new Sequencer(Settings, Assert.Fail);
            Assert.Equal(10_000 * life, sequencer.SessionOf("A").Between(1, ulong.MaxValue).Count());
            Report(sequencer.SessionOf("A"), 10_000);
            sequencer.Commit();
        }
    }

    [Fact]
    public void A_journal_whose_orders_no_longer_give_its_trades_is_refused()
    {
        using (var log = RecordLog.Open(Settings, StepLog.Content, Assert.Fail))
        {
            log.Append(new Step(Listed.Monday, [new Clock(), new Trade(1, "X", 1, Price.Parse("1"), 1, 1, 2)], [], []));
        }

        Assert.Contains("no longer give the trades", Assert.Throws<InputException>(() => new Sequencer(Settings, Assert.Fail)).Message);
    }

    [Fact]
    public void A_session_keeps_its_latest_reports_and_knows_when_older_ones_are_asked_for()
    {
        var session = new SessionRecord("A");
        Report(session, 2 * SessionRecord.Kept);

        Assert.Equal(SessionRecord.Kept, session.Between(SessionRecord.Kept + 1, ulong.MaxValue).Count());
        Assert.Equal((true, false), (session.HasDropped(1), session.HasDropped(SessionRecord.Kept + 1)));
    }

    private static void Report(SessionRecord session, int count)
    {
        var text = new string('x', 200);
        while (count-- > 0)
        {
            session.Keep(new SentMessage(session.NextOut++, text));
        }
    }

    private static string Json(IEnumerable<Activity> activity) => JsonSerializer.Serialize([.. activity], VenueJson.Default.ListEntry);

    private static Command[] SetUp() =>
    [
        .. RandomMembers.Accounts.Select(account => new Enrol(
            account.Holder is null && account.Name != "RICH" ? account : account with { Group = "G", SelfMatch = SelfMatch.CancelResting })),
        new SetIndexState("EUR/USD", IndexState.Live),
        .. new[] { Listed.Bracket, Listed.OtherBracket, Listed.CallSpread, Listed.Binary }.Select(
            each => ProcessorFollower.CommandOf(each.Event(EventType.Listed))!),
        new ListNfx(NfxProducts.Parse("CLQ 2020-03") with { PositionLimit = 200, ReportingLevel = 50 }, null),
        new ListNfx(NfxProducts.Parse("CLQ 2020-04"), null),
        new Mark("CLQ 2020-04", new DateOnly(2020, 1, 3), Price.Parse("60"), IsFinal: false),
        new ListNfx(NfxProducts.Parse("CLQ 2020-03 - CLQ 2020-04"), null),
        new ListNfx(NfxProducts.Parse("CLQ 2020-03 TAS"), null),
    ];
}
