using Touchline.Gateway.Sequence;

namespace Touchline.Gateway.Records;

/// <summary>Rebuilds what a version 1 snapshot lacks. Version 1 had no retention, so its journal still holds every step.</summary>
internal static class Version1Upgrade
{
    public static void Complete(VenueState state, IEnumerable<Step> steps)
    {
        state.Books.All.ToList().ForEach(listed => listed.NetPaid.Clear());
        foreach (var entry in steps.SelectMany(step => step.Entries))
        {
            if (entry is OrderReport { OldClientId: { } former, Order: var order })
            {
                state.Blotter.Remember(new UsedName(order.Member, former, order.Id));
            }
            else if (entry is Posting { Kind: PostingKind.Trade } trade)
            {
                state.Books.Find(trade.Contract!)?.CountPayment(trade);
            }
            else if (entry is PayOut or Mark { IsFinal: true })
            {
                // A new processor may have listed the same id again.
                state.Books.Find(entry is PayOut paid ? paid.Contract : ((Mark)entry).Contract)?.NetPaid.Clear();
            }
        }
    }
}
