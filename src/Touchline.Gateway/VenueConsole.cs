using System.Net;
using Touchline.Gateway.Configuration;
using Touchline.Gateway.Reports;
using Touchline.Gateway.Sequence;
using Touchline.Market;
using Touchline.Output;
using Touchline.Venue;

namespace Touchline.Gateway;

/// <summary>What the operator of a venue sees: its records on standard output, and all else on standard error.</summary>
internal sealed class VenueConsole(VenueSettings settings, EntryPrinter printer) : IVenueObserver
{
    private VenueSettings? _changes;

    /// <summary>Reads the configuration again, away from the venue's thread. A mistake in it changes nothing.</summary>
    public void Reload(Func<VenueSettings> read)
    {
        try
        {
            _changes = read();
        }
        catch (Exception wrong) when (wrong is InputException or IOException or UnauthorizedAccessException)
        {
            Messages.Warning($"{wrong.Message} Nothing was changed.");
        }
    }

    public VenueSettings? TakeChanges() => Interlocked.Exchange(ref _changes, null);

    public void Notice(string text) => Messages.Note(text);

    public void Listening(IPEndPoint address, VenueState state)
    {
        if (settings.Certificates is null && !IPAddress.IsLoopback(address.Address))
        {
            Messages.Warning("without [tls], passwords and orders cross the network in the clear.");
        }

        var books = state.Books.All.Count(listed => listed.Book.Phase != Phase.Expired);
        Messages.Note($"listening on {address} for FIX 4.4{(settings.Certificates is null ? "" : " over TLS")} as {settings.CompId}. "
            + $"Members: {settings.Members.Count}, books: {books}, working orders: {state.Blotter.Working.Count()}.");
    }

    public void Journalled(List<Entry> entries)
    {
        entries.ForEach(printer.Print);
        printer.Flush();
        foreach (var change in entries.OfType<SetIndexState>().Where(change => change.State != IndexState.VenueStopped))
        {
            Messages.Note(change.State == IndexState.Live
                ? $"{change.Underlying}: trading."
                : $"{change.Underlying}: halted, as {ContractLifecycle.ReasonForHalt(change.State)}.");
        }
    }
}
