using System.Runtime.CompilerServices;
using Touchline.Engine;

// Programs compiled against these types in this assembly still find them.
[assembly: TypeForwardedTo(typeof(BarrierSide))]
[assembly: TypeForwardedTo(typeof(Contract))]
[assembly: TypeForwardedTo(typeof(ContractKind))]
[assembly: TypeForwardedTo(typeof(EngineEvent))]
[assembly: TypeForwardedTo(typeof(EventType))]
[assembly: TypeForwardedTo(typeof(IndexBasis))]
[assembly: TypeForwardedTo(typeof(IndexWarnings))]
[assembly: TypeForwardedTo(typeof(Reason))]
