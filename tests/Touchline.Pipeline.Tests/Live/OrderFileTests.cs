using System.Reflection;
using System.Text.RegularExpressions;

namespace Touchline.Pipeline.Tests.Live;

public sealed class OrderFileTests
{
    /// <summary>The native compiler passes over a name that it does not know, so a renamed method would quietly lose its place.</summary>
    [Fact]
    public void Every_method_that_the_native_build_lays_out_still_exists()
    {
        const BindingFlags declared = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;
        var own = typeof(LiveProcessor).Assembly;
        var names =
            from name in own.GetReferencedAssemblies().Append(own.GetName())
            where name.Name!.StartsWith("Touchline.", StringComparison.Ordinal)
            from type in Assembly.Load(name).GetTypes()
            from method in type.GetMembers(declared).OfType<MethodBase>()
            select Regex.Replace($"{name.Name}_{type.FullName}__{method.Name}", @"\W", "_");

        var listed = File.ReadLines(Path.Combine(Checkout.Root, "src/Touchline.Pipeline/trigger-path.order"))
            .Where(line => line.StartsWith("Touchline_", StringComparison.Ordinal))
            .Select(line => Regex.Replace(line, "<.*>", ""))
            .ToList();

        var known = names.ToHashSet();
        Assert.NotEmpty(listed);
        Assert.All(listed, name => Assert.True(known.Contains(name), name));
    }
}
