namespace Touchline.Testing;

public static class Browser
{
    public const string Program = "chromium";

    /// <summary>A page as headless Chromium has it once its scripts have run for a while. It can reach no other host.</summary>
    public static string Document(string address)
    {
        using var profile = new Scratch();
        string[] asRoot = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        return Child.Run(
            Program,
            [
                "--headless", .. asRoot, "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                $"--user-data-dir={profile.PathOf("profile")}", "--virtual-time-budget=2500", "--dump-dom", address,
            ]).Succeeded().Output;
    }
}
