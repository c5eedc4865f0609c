using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using QuickFix;
using QuickFix.Fields;
using QuickFix.Logger;
using QuickFix.Store;
using QuickFix.Transport;
using Touchline.Engine;
using Touchline.Gateway.Configuration;
using Touchline.Gateway.Fix;
using Touchline.Journal;
using Touchline.Venue.Members;

namespace Touchline.Gateway.Simulation;

/// <summary>Two market makers, two traders and a broker, who trade touch brackets over FIX as any member would.</summary>
internal sealed class SimulatedMembers(string processorJournal) : IApplication
{
    public const string Broker = "BROKER";

    public static readonly string[] Makers = ["MAKER-1", "MAKER-2"];
    public static readonly string[] Traders = ["TRADER-1", "TRADER-2"];
    public static readonly string[] Customers = ["CUSTOMER-1", "CUSTOMER-2"];

    private static readonly TimeSpan Pace = TimeSpan.FromMilliseconds(100);

    // It is random and lives as long as the process, so its hash need not be slow.
    private readonly string _password = RandomNumberGenerator.GetHexString(32);
    private readonly ConcurrentDictionary<string, SessionID> _loggedOn = [];
    private readonly ConcurrentQueue<Message> _news = [];

    private static IEnumerable<string> Names => [.. Makers, .. Traders, Broker];

    /// <summary>A venue's settings with these members and their accounts.</summary>
    public VenueSettings Join(VenueSettings venue)
    {
        Appointment[] appointments =
            [.. Rules.Standard.Underlyings.Select(
                name => new Appointment(name, ContractKind.TouchBracket, Strategies.QuoteSize, Strategies.WidestSpread))];
        return venue with
        {
            Members = [.. Names.Select(
                name => new MemberSettings(name, PasswordHash.Of(_password, rounds: 1)) { CancelsOnDisconnect = true })],
            Accounts =
            [
                .. Makers.Select(name => new AccountProfile(name, name) { Funding = 1_000_000, Appointments = appointments }),
                .. Traders.Select(name => new AccountProfile(name, name) { Funding = 50_000 }),
                .. Customers.Select(name => new AccountProfile(name, Broker) { Funding = 25_000, IsCustomer = true }),
            ],
        };
    }

    public void Run(IPEndPoint venue, string compId, CancellationToken stop)
    {
        using var index = new EventFollower(processorJournal);
        using var initiator = FixEngine.WithDictionary(dictionary => Connect(SettingsOf(venue, compId, dictionary)));
        var strategies = new Strategies(Send);
        while (!stop.WaitHandle.WaitOne(Pace))
        {
            while (index.TryRead(out var engineEvent))
            {
                strategies.Observe(engineEvent);
            }

            while (_news.TryDequeue(out var message))
            {
                strategies.Observe(message);
            }

            strategies.Act();
        }

        initiator.Stop(force: true);
    }

    public void ToAdmin(Message message, SessionID sessionID) =>
        message.With(Tags.Password, message.Header.Text(Tags.MsgType) == MsgType.LOGON ? _password : null);

    public void OnLogon(SessionID sessionID)
    {
        _loggedOn[sessionID.SenderCompID] = sessionID;
        if (sessionID.SenderCompID == Broker)
        {
            Send(Broker, FixMessages.Of("x").With(Tags.SecurityReqID, "all").With(Tags.SecurityListRequestType, 4)
                .With(Tags.SubscriptionRequestType, 1));
        }
    }

    public void OnLogout(SessionID sessionID) => _loggedOn.TryRemove(sessionID.SenderCompID, out _);

    public void FromApp(Message message, SessionID sessionID) => _news.Enqueue(message);

    public void OnCreate(SessionID sessionID)
    {
    }

    public void FromAdmin(Message message, SessionID sessionID)
    {
    }

    public void ToApp(Message message, SessionID sessionID)
    {
    }

    private static SessionSettings SettingsOf(IPEndPoint venue, string compId, string dictionary)
    {
        var (settings, shared) = (new SessionSettings(), new SettingsDictionary());
        shared.SetString(SessionSettings.CONNECTION_TYPE, "initiator");
        shared.SetString(SessionSettings.DATA_DICTIONARY, dictionary);
        shared.SetString(SessionSettings.SOCKET_CONNECT_HOST, venue.Address.ToString());
        shared.SetLong(SessionSettings.SOCKET_CONNECT_PORT, venue.Port);
        shared.SetLong(SessionSettings.HEARTBTINT, 30);
        shared.SetLong(SessionSettings.RECONNECT_INTERVAL, 1);
        shared.SetBool(SessionSettings.NON_STOP_SESSION, true);
        shared.SetBool(SessionSettings.PERSIST_MESSAGES, false);
        shared.SetBool(SessionSettings.SOCKET_IGNORE_PROXY, true);
        settings.Set(shared);
        foreach (var name in Names)
        {
            settings.Set(new SessionID(FixMessages.Version, name, compId), new SettingsDictionary());
        }

        return settings;
    }

    private SocketInitiator Connect(SessionSettings settings)
    {
        var initiator =
            new SocketInitiator(this, new MemoryStoreFactory(), settings, (ILogFactory?)null, new QuickFix.FIX44.MessageFactory());
        initiator.Start();
        return initiator;
    }

    private void Send(string member, Message message)
    {
        if (_loggedOn.TryGetValue(member, out var session))
        {
            Session.SendToTarget(message, session);
        }
    }
}
