using System.IO.Compression;
using System.Reflection;
using Touchline.Cli.Run;

namespace Touchline.Cli.Tests.Run;

public sealed class EmbeddingTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Run_uses_only_the_public_surface_of_the_live_libraries()
    {
        var called = (
            from type in typeof(RunCommand).Assembly.GetTypes()
            where type.Namespace == typeof(RunCommand).Namespace
            from use in CallGraph.UsesIn(type)
            let member = (MemberInfo?)use.Called ?? use.Made
            where member.Module.Name is "Touchline.Pipeline.dll" or "Touchline.Journal.dll" or "Touchline.Feeds.dll" or "Touchline.Platform.dll"
            select member).ToList();

        Assert.Contains(called, member => member.DeclaringType == typeof(Pipeline.LiveProcessor));
        Assert.All(
            called, member => Assert.True(member is Type { IsVisible: true } or MethodBase { IsPublic: true, DeclaringType.IsVisible: true }, $"{member}"));
    }

    [FactNeeding(Needs.Data, "dotnet")]
    public void The_live_example_built_elsewhere_from_the_packages_gives_the_weeks_values_and_allocates_nothing()
    {
        using var example = Child.Start("dotnet", BuildExample(), "127.0.0.1:0");
        var address = example.AwaitError("; clock").Split("listening on ")[1].Split(' ')[0];
        Child.RunTouchline("feed", Checkout.Data("ticks/eurusd-2014-05-04-week.csv.gz"), "--underlying", "EUR/USD", "--to", address, "--speed", "max")
            .Succeeded();
        var outcome = example.Stop().Succeeded();

        using var values = new StreamReader(new GZipStream(File.OpenRead(Checkout.Data("expected/eurusd-week-index.csv.gz")), CompressionMode.Decompress));
        Assert.Equal(
            values.ReadToEnd().TrimEnd().Split('\n')[1..].Select(line => line.Split(',')).Select(cells => $"{cells[0]} Index {Market.Price.Parse(cells[1])} "),
            outcome.Lines.Where(line => line.Contains(" Index ")));
        Assert.Equal(6, outcome.Lines.Count(line => line.Contains(" Touched ") && line.Contains(" EURUSD-TB-")));
        Assert.Contains("\n0 bytes allocated once warm.", outcome.Error);
    }

    /// <summary>Packs the libraries as they were built, under a version of their own, and takes other packages from the local cache.</summary>
    private string BuildExample()
    {
        const string version = "0.0.1-test";
        string[] libraries = ["Market", "Platform", "Output", "Client", "Engine", "Feeds", "Journal", "Pipeline"];
        var projects = string.Join(';', libraries.Select(name => $"{Checkout.Root}/src/Touchline.{name}/Touchline.{name}.csproj"));
        var properties = $"NoBuild=true;Version={version};PackageOutputPath={_scratch.PathOf("feed")};NuspecOutputPath={_scratch.PathOf("nuspec")}";
        Dotnet("msbuild", _scratch.Write("pack.proj", $"""
            <Project><Target Name="Pack"><MSBuild Projects="{projects}" Targets="Pack" Properties="{properties}" /></Target></Project>
            """));

        foreach (var file in Directory.GetFiles(Path.Combine(Checkout.Root, "docs/examples/live")))
        {
            _scratch.Write($"live/{Path.GetFileName(file)}", File.ReadAllBytes(file));
        }

        var cache = Dotnet("nuget", "locals", "global-packages", "--list").Split(": ", 2)[1].Trim();
        Dotnet(
            "build", _scratch.PathOf("live"), "-c", "Release", "-o", _scratch.PathOf("built"), "--source", _scratch.PathOf("feed"), "--source", cache,
            "--packages", _scratch.PathOf("packages"), $"-p:TouchlineVersion={version}", "-p:NuGetAudit=false", "-p:UseAppHost=false",
            "--disable-build-servers");
        return _scratch.PathOf("built/Live.dll");

        static string Dotnet(params string[] arguments) => Child.Run("dotnet", arguments) switch
        {
            { ExitCode: 0 } outcome => outcome.Output,
            var outcome => throw new InvalidOperationException($"dotnet {arguments[0]}: {outcome.Output}{outcome.Error}"),
        };
    }
}
