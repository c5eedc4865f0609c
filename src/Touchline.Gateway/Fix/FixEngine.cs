using System.Xml.Linq;
using QuickFix;
using QuickFix.Fields;
using QuickFix.Logger;
using QuickFix.Store;

namespace Touchline.Gateway.Fix;

/// <summary>
/// QuickFIX/n's sessions without its sockets and threads: the venue's thread drives them. Application messages are only collected
/// here, so that QuickFIX/n never takes an exception in the venue for a fault in the message.
/// </summary>
internal sealed class FixEngine : IApplication, IMessageStoreFactory, IDisposable
{
    // QuickFIX/n hands out sessions through one table for the whole process.
    private static readonly Lock Registry = new();

    private readonly IReadOnlyDictionary<string, SessionStore> _stores;
    private readonly ThreadedSocketAcceptor _factory;
    private string? _resetFlag, _rejection;

    public FixEngine(string compId, IReadOnlyDictionary<string, SessionStore> stores)
    {
        _stores = stores;
        lock (Registry)
        {
            _factory = WithDictionary(path =>
                new ThreadedSocketAcceptor(this, this, SettingsOf(compId, path), (ILogFactory?)null, new QuickFix.FIX44.MessageFactory()));
        }
    }

    public Dictionary<string, Session> Sessions { get; } = [];

    /// <summary>The application messages that sessions have passed, in order.</summary>
    public Queue<Message> Received { get; } = [];

    /// <summary>Writes the venue's dictionary to a temporary file, since QuickFIX/n's settings take only a path.</summary>
    public static T WithDictionary<T>(Func<string, T> use)
    {
        var path = Path.GetTempFileName();
        try
        {
            VenueDictionary().Save(path);
            return use(path);
        }
        finally
        {
            File.Delete(path);
        }
    }

    public IMessageStore Create(SessionID sessionId) => _stores[sessionId.TargetCompID];

    public void OnCreate(SessionID sessionID) => Sessions[sessionID.TargetCompID] = Session.LookupSession(sessionID)!;

    public void FromApp(Message message, SessionID sessionID)
    {
        SessionRules.CheckInSequence(message);
        Received.Enqueue(message);
    }

    public void OnLogon(SessionID sessionID)
    {
    }

    public void OnLogout(SessionID sessionID)
    {
    }

    public void FromAdmin(Message message, SessionID sessionID)
    {
        (_resetFlag, _rejection) = (message.Text(Tags.ResetSeqNumFlag), null);
        SessionRules.CheckInSequence(message);
    }

    /// <summary>Adds what QuickFIX/n leaves out: ResetSeqNumFlag in the answer to a Logon that has it, and the reason in a Logout after a Reject.</summary>
    public void ToAdmin(Message message, SessionID sessionID)
    {
        var type = message.Header.Text(Tags.MsgType);
        message.With(Tags.ResetSeqNumFlag, type == MsgType.LOGON ? _resetFlag : null)
            .With(Tags.Text, type == MsgType.LOGOUT ? message.Text(Tags.Text) ?? _rejection : null);
        _rejection = type == MsgType.REJECT ? message.Text(Tags.Text) : null;
    }

    public void ToApp(Message message, SessionID sessionID)
    {
    }

    public void Dispose()
    {
        lock (Registry)
        {
            _factory.Dispose();
        }
    }

    /// <summary>The standard FIX 4.4 dictionary, with the post-only tag in the three messages that take it.</summary>
    private static XElement VenueDictionary()
    {
        using var standard = typeof(FixEngine).Assembly.GetManifestResourceStream("FIX44.xml")!;
        var (root, name) = (XElement.Load(standard), new XAttribute("name", "PostOnlyForm"));
        root.Element("fields")!.Add(new XElement("field", new XAttribute("number", FixMessages.PostOnlyTag), name, new XAttribute("type", "STRING")));
        foreach (var message in root.Element("messages")!.Elements().Where(message => message.Attribute("msgtype")!.Value is "D" or "G" or "i"))
        {
            message.Add(new XElement("field", name, new XAttribute("required", "N")));
        }

        return root;
    }

    private SessionSettings SettingsOf(string compId, string dictionary)
    {
        var (settings, shared) = (new SessionSettings(), new SettingsDictionary());
        shared.SetString(SessionSettings.CONNECTION_TYPE, "acceptor");
        shared.SetString(SessionSettings.DATA_DICTIONARY, dictionary);
        shared.SetBool(SessionSettings.NON_STOP_SESSION, true);
        shared.SetBool(SessionSettings.VALIDATE_USER_DEFINED_FIELDS, true);

        // The acceptor insists on an address, though it is never started.
        shared.SetString(SessionSettings.SOCKET_ACCEPT_HOST, "127.0.0.1");
        shared.SetLong(SessionSettings.SOCKET_ACCEPT_PORT, 0);
        settings.Set(shared);
        foreach (var member in _stores.Keys)
        {
            settings.Set(new SessionID(FixMessages.Version, compId, member), new SettingsDictionary());
        }

        return settings;
    }
}
