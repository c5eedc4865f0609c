using System.Reflection;
using System.Text.RegularExpressions;
using PublicApiGenerator;

namespace Touchline.Cli.Tests.Guards;

/// <summary>
/// What users program against is written down beside these tests. To accept an addition, run them with <c>TOUCHLINE_ACCEPT=1</c> and read the diff.
/// </summary>
public sealed class PromiseTests
{
    private static readonly bool Accepts = Environment.GetEnvironmentVariable("TOUCHLINE_ACCEPT") == "1";

    [Fact]
    public void The_public_types_are_as_written_down()
    {
        var options = new ApiGeneratorOptions { IncludeAssemblyAttributes = false, IncludeForwardedTypes = true, DenyNamespacePrefixes = [] };
        var apis = Project.All.Where(each => each.Assembly.GetExportedTypes() is not []).Select(each => $"// {each.Name}\n{each.Assembly.GeneratePublicApi(options)}\n");

        AssertWrittenDown("public-api.txt", string.Join('\n', apis));
    }

    [Theory]
    [InlineData("Touchline.Engine", "Touchline.Engine", "BarrierSide Contract ContractKind EngineEvent EventType IndexBasis IndexWarnings Reason")]
    [InlineData("Touchline.Pipeline", "Touchline.Pipeline.Mold", "BinaryEvent EventsLostException MoldSubscriber MoldSubscription")]
    public void A_type_that_moved_is_found_in_its_first_assembly(string assembly, string space, string types) =>
        Assert.All(types.Split(' '), type => Assert.True(Assembly.Load(assembly).GetType($"{space}.{type}", throwOnError: true)!.IsPublic));

    [Fact]
    public void No_flag_is_lost_and_each_is_written_down()
    {
        var flags = FlagsOf([]).Order(StringComparer.Ordinal).ToList();

        Assert.Empty(File.ReadLines(PathOf("flags.txt")).Except(flags));
        AssertWrittenDown("flags.txt", string.Concat(flags.Select(flag => $"{flag}\n")));
    }

    private static IEnumerable<string> FlagsOf(string[] command)
    {
        var help = Child.RunTouchline([.. command, "--help"]).Succeeded().Output;
        return Listed(help, "Options", @"--[\w-]+").Except(["--help"]).Select(flag => string.Join(' ', ["touchline", .. command, flag]))
            .Concat(Listed(help, "Commands", @"[\w-]+").SelectMany(name => FlagsOf([.. command, name])));
    }

    private static IEnumerable<string> Listed(string help, string heading, string name) =>
        Regex.Matches(Regex.Match(help, $@"\n{heading}:\n(.+\n)*").Value, $@"\n  (?:-\S+, )*({name})").Select(match => match.Groups[1].Value);

    private static void AssertWrittenDown(string file, string actual)
    {
        if (Accepts)
        {
            File.WriteAllText(PathOf(file), actual);
        }

        Assert.Equal(File.ReadAllText(PathOf(file)), actual);
    }

    private static string PathOf(string file) => Path.Combine(Checkout.Root, "tests", "Touchline.Cli.Tests", "Guards", file);
}
