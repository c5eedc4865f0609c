namespace Touchline.Feeds.Mdp.Replay;

/// <summary>The credentials of TCP replay.</summary>
public sealed record ReplayLogon
{
    private const int MaxLength = 100;

    internal ReplayLogon(string username, string password) => (Username, Password) = (username, password);

    /// <summary>What CME's public futures channels expect.</summary>
    public static ReplayLogon Default { get; } = new("CME", "CME");

    internal string Username { get; }

    internal string Password { get; }

    /// <summary>Reads <c>USER:PASSWORD</c>.</summary>
    /// <exception cref="FormatException">FIX cannot carry it. The message does not repeat the text.</exception>
    public static ReplayLogon Parse(string text) =>
        text.Split(':', 2) is [{ Length: > 0 and <= MaxLength } username, { Length: > 0 and <= MaxLength } password]
        && !text.AsSpan().ContainsAnyExceptInRange(' ', '~')
            ? new ReplayLogon(username, password)
            : throw new FormatException($"a logon is USER:PASSWORD, each of 1 to {MaxLength} printable ASCII characters.");

    /// <summary>The user, without the password.</summary>
    public override string ToString() => Username;
}
