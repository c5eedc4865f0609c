using Touchline.Benchmarks;
using Touchline.Cli.Shell;

return Invocation.Run(BenchCommand.Create(), args is [] ? ["--"] : args);
