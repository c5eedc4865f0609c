using Touchline.Benchmarks;
using Touchline.Benchmarks.Harness;
using Touchline.Cli.Shell;

// With no arguments at all, a command would only print its help.
return PrivateNetwork.RunInside(args) ?? Invocation.Run(BenchCommand.Create(), args is [] ? ["--"] : args);
