using System.Runtime.CompilerServices;
using Touchline.Pipeline.Mold;

// Programs compiled against these types in this assembly still find them.
[assembly: TypeForwardedTo(typeof(BinaryEvent))]
[assembly: TypeForwardedTo(typeof(EventsLostException))]
[assembly: TypeForwardedTo(typeof(MoldSubscriber))]
[assembly: TypeForwardedTo(typeof(MoldSubscription))]
