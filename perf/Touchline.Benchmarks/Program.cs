using System.Runtime.CompilerServices;
using Touchline.Benchmarks;
using Touchline.Benchmarks.Harness;
using Touchline.Cli.Shell;

// The native build is only the worker, so the compiler drops all that the last line leads to.
if (!RuntimeFeature.IsDynamicCodeSupported || args is [NativeWorker.Verb, ..])
{
    return NativeWorker.Run(args);
}

// With no arguments at all, a command would only print its help.
return PrivateNetwork.RunInside(args) ?? Invocation.Run(BenchCommand.Create(), args is [] ? ["--"] : args);
