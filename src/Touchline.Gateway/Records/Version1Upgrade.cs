using Touchline.Gateway.Sequence;

namespace Touchline.Gateway.Records;

/// <summary>Rebuilds what a version 1 snapshot lacks. Version 1 had no retention, so its journal still holds every step.</summary>
internal static class Version1Upgrade
{
    public static void Complete(VenueState state, IEnumerable<Step> steps)
    {
        foreach (var entry in steps.SelectMany(step => step.Entries))
        {
            if (entry is OrderReport { OldClientId: { } former, Order: var order })
            {
                state.Blotter.Remember(new UsedName(order.Member, former, order.Id));
            }
        }
    }
}
