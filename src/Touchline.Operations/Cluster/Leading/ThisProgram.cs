using System.Diagnostics;

namespace Touchline.Operations.Cluster.Leading;

/// <summary>Starts another process of the running program, whether that is an executable of its own or an assembly under <c>dotnet</c>.</summary>
internal static class ThisProgram
{
    public static ProcessStartInfo StartInfo(params IEnumerable<string> arguments)
    {
        var program = Environment.ProcessPath!;
        return new ProcessStartInfo(program, Path.GetFileName(program) == "dotnet" ? arguments.Prepend(Environment.GetCommandLineArgs()[0]) : arguments);
    }
}
