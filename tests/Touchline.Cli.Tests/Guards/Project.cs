using System.Reflection;
using System.Xml.Linq;

namespace Touchline.Cli.Tests.Guards;

/// <summary>A project of <c>src</c>, as its files and its built assembly show it.</summary>
internal sealed record Project(string Name)
{
    public static Project[] All { get; } =
        [.. Directory.GetDirectories(Path.Combine(Checkout.Root, "src")).Select(folder => new Project(Path.GetFileName(folder))).OrderBy(each => each.Name)];

    public string Folder => Path.Combine(Checkout.Root, "src", Name);

    public string[] Sources => Directory.GetFiles(Folder, "*.cs", SearchOption.AllDirectories);

    public Assembly Assembly => Assembly.Load(Name == "Touchline.Cli" ? "touchline" : Name);

    public IEnumerable<Project> References => Items("ProjectReference").Select(path => new Project(Path.GetFileNameWithoutExtension(path)));

    /// <summary>The packages that a user of this project gets with it.</summary>
    public IEnumerable<string> Packages => Items("PackageReference").Concat(References.SelectMany(each => each.Packages)).Distinct();

    public IEnumerable<string> Items(string kind) =>
        XDocument.Load(Path.Combine(Folder, $"{Name}.csproj")).Descendants(kind).SelectMany(item => item.Attribute("Include")!.Value.Split(';'));
}
