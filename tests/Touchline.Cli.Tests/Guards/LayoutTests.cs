using System.Text.RegularExpressions;
using ArchUnitNET.Loader;

namespace Touchline.Cli.Tests.Guards;

public sealed class LayoutTests
{
    /// <summary>Released public types keep the namespace that they were released in, wherever their files lie.</summary>
    private static readonly string[] ReleasedNamespaces = ["Touchline.Engine", "Touchline.Market", "Touchline.Pipeline.Mold"];

    [Fact]
    public void References_point_down_the_table_of_the_architecture_page()
    {
        var page = File.ReadAllText(Path.Combine(Checkout.Root, "docs", "architecture.md"));
        var table = Regex.Matches(page, @"^\| `(Touchline\.\w+)` \|", RegexOptions.Multiline).Select(row => row.Groups[1].Value).ToList();

        Assert.Equal(Project.All.Select(each => each.Name), table.Order());
        AssertNone(
            from project in Project.All
            from reference in project.References
            where table.IndexOf(reference.Name) < table.IndexOf(project.Name)
            select $"{project.Name} refers to {reference.Name}");
    }

    [Fact]
    public void A_subscriber_gets_no_package_with_the_client() => Assert.Empty(new Project("Touchline.Client").Packages);

    [Fact]
    public void Internals_are_opened_only_to_projects_that_use_the_assembly() => AssertNone(
        from project in Project.All
        from friend in Project.All
        where project.Items("InternalsVisibleTo").Contains(friend.Assembly.GetName().Name)
            && !friend.Assembly.GetReferencedAssemblies().Any(used => used.Name == project.Name)
        select $"{project.Name} is open to {friend.Name}");

    [Fact]
    public void Namespaces_match_folders() => AssertNone(
        from project in Project.All
        from path in project.Sources
        let text = File.ReadAllText(path)
        let declared = Regex.Match(text, @"^namespace (\S+);", RegexOptions.Multiline).Groups[1].Value
        where declared != "" && declared != FolderOf(path).Replace('/', '.')
            && !(text.Contains("\npublic ") && (declared == project.Name || ReleasedNamespaces.Contains(declared)))
        select path);

    [Fact]
    public void Folders_form_no_circle()
    {
        var folders = (
            from project in Project.All
            from path in project.Sources
            let text = File.ReadAllText(path)
            from type in Regex.Matches(text, @"^(?:public|internal)[a-z ]* (?:class|struct|enum|interface|record) ([A-Z]\w*)", RegexOptions.Multiline)
            select (Type: $"{Regex.Match(text, @"^namespace (\S+);", RegexOptions.Multiline).Groups[1]}.{type.Groups[1]}", Folder: FolderOf(path)))
            .DistinctBy(each => each.Type).ToDictionary();
        var uses = (
            from type in new ArchLoader().LoadAssemblies([.. Project.All.Select(each => each.Assembly)]).Build().Types
            from dependency in type.Dependencies
            let use = (From: Find(type.FullName), To: Find(dependency.Target.FullName), Why: $"{type.Name} uses {dependency.Target.Name}")
            where use.From is not null && use.To is not null && use.From != use.To
            select use).DistinctBy(use => (use.From, use.To)).ToList();
        Assert.Contains(uses, use => use is ("Touchline.Engine/Indexing", "Touchline.Engine/Windows", _));

        // What is left after taking away every folder at the top or the bottom lies on a circle.
        for (var before = 0; before != uses.Count;)
        {
            before = uses.Count;
            uses = uses.FindAll(use => uses.Exists(next => next.From == use.To) && uses.Exists(last => last.To == use.From));
        }

        AssertNone(uses.Select(use => $"{use}"));

        string? Find(string type) => folders.GetValueOrDefault(type.Split('+', '`')[0]);
    }

    [Fact]
    public void The_command_line_stays_small() =>
        Assert.InRange(new Project("Touchline.Cli").Sources.Sum(path => File.ReadLines(path).Count()), 1, 4_999);

    private static void AssertNone(IEnumerable<string> faults)
    {
        var text = string.Join('\n', faults);
        Assert.True(text == "", text);
    }

    private static string FolderOf(string path) => Path.GetRelativePath(Path.Combine(Checkout.Root, "src"), Path.GetDirectoryName(path)!);
}
