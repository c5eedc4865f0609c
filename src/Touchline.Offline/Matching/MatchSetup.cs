using Touchline.Engine;
using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Matching;

namespace Touchline.Offline.Matching;

/// <summary>How an order file is run. With a tick, contract names are taken as they come. Without rules, the standard ones apply.</summary>
internal sealed record MatchSetup(Exchange Exchange, Price? Tick, Rules? Rules, VenueOptions Options);
