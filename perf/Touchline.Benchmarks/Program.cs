using System.Runtime.CompilerServices;
using Touchline.Benchmarks;
using Touchline.Benchmarks.Harness;
using Touchline.Benchmarks.Wire;
using Touchline.Cli.Shell;

if (args is [EmbeddedReceiver.Verb, ..])
{
    return EmbeddedReceiver.Run(args);
}

// The native build ends here, so its compiler drops all that the last line leads to.
if (!RuntimeFeature.IsDynamicCodeSupported || args is [NativeWorker.Verb, ..])
{
    return NativeWorker.Run(args);
}

// With no arguments at all, a command would only print its help.
return PrivateNetwork.RunInside(args) ?? Invocation.Run(BenchCommand.Create(), args is [] ? ["--"] : args);
