using Touchline.Cli.Tests.Run;
using Touchline.Pipeline.Threading;

namespace Touchline.Cli.Tests.Network;

/// <summary>Onload and XLIO take over a program's sockets by preloading their own versions of libc's functions.</summary>
public sealed class PreloadTests : IDisposable
{
    /// <summary>Names each of these functions on standard error the first time that it succeeds. Onload and XLIO replace them all.</summary>
    private const string Shim = """
        #include <dlfcn.h>
        long write(int, const void*, unsigned long);
        #define INTERCEPT(name, type) type name(long a, long b, long c, long d, long e, long f) { \
            static int told; \
            const type result = ((type (*)(long, long, long, long, long, long))dlsym((void*)-1, #name))(a, b, c, d, e, f); \
            if (result >= 0 && !told++) write(2, "[" #name "]\n", sizeof #name + 2); \
            return result; }
        INTERCEPT(socket, int) INTERCEPT(bind, int) INTERCEPT(setsockopt, int) INTERCEPT(connect, int)
        INTERCEPT(ppoll, int) INTERCEPT(recvmmsg, int) INTERCEPT(recv, long) INTERCEPT(sendto, long)
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [TheoryNeeding("gcc", Needs.NetworkNamespace)]
    [InlineData("block", "ppoll recvmmsg")]
    [InlineData("spin", "recv")]
    public void The_socket_path_goes_through_a_preloaded_library(string wait, string reads)
    {
        const string Group = "239.1.1.1:14310";
        var (shim, quotes) = (_scratch.PathOf("shim.so"), _scratch.Write("quotes.csv", Quotes.Csv(seconds: 20)));
        Child.Run("gcc", "-shared", "-fPIC", "-o", shim, _scratch.Write("shim.c", Shim)).Succeeded();
        using var network = new PrivateNetwork();
        string[] flags = ["--listen", Group, "--clock", "feed", "--wait", wait, "--cores", $"{Affinity.AllowedCores()[0]}", "--warm-up", "0"];
        using var run = network.Start("env", [$"LD_PRELOAD={shim}", Child.TouchlinePath, "run", .. flags, "--mold", "127.0.0.1:26400"]);
        run.AwaitError("listening");
        network.Run(Child.TouchlinePath, "feed", quotes, "--to", Group, "--speed", "max").Succeeded();

        var outcome = run.Stop().Succeeded();

        Assert.Equal(Child.RunTouchline("replay", quotes).Output, outcome.Output);
        Assert.All($"socket bind setsockopt connect sendto {reads}".Split(' '), name => Assert.Contains($"[{name}]", outcome.Error));
    }
}
