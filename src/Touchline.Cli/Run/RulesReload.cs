using System.Runtime.InteropServices;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Output;
using Touchline.Pipeline;

namespace Touchline.Cli.Run;

/// <summary>Loads the rules file again at each SIGHUP. Whatever is wrong with it, the processor goes on.</summary>
internal sealed class RulesReload : IDisposable
{
    private readonly Func<Rules?> _reread;
    private readonly PosixSignalRegistration _signal;

    public RulesReload(Func<Rules?> reread) => (_reread, _signal) = (reread, PosixSignalRegistration.Create(PosixSignal.SIGHUP, Reload));

    /// <summary>Null until it is open.</summary>
    public LiveProcessor? Processor { get; set; }

    public void Dispose() => _signal.Dispose();

    private void Reload(PosixSignalContext signal)
    {
        signal.Cancel = true;
        try
        {
            if (_reread() is not { } rules)
            {
                Messages.Note("SIGHUP: no --rules file was given, so there is none to load again.");
            }
            else if (!(Processor ?? throw new IOException("the processor is still starting.")).ChangeRules(rules, "SIGHUP"))
            {
                Messages.Note("SIGHUP: the rules have not changed.");
            }
        }
        catch (Exception wrong) when (wrong is InputException or UsageException or IOException or UnauthorizedAccessException or InvalidOperationException)
        {
            Messages.Warning($"SIGHUP: the rules in force stay. {wrong.Message}");
        }
    }
}
