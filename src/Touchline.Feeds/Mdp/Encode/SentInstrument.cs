using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Encode;

/// <summary>What the encoder has said of one instrument, which is what a snapshot repeats.</summary>
internal sealed class SentInstrument
{
    /// <summary>With the security id that goes on the wire, and a display factor of one.</summary>
    public InstrumentDefinition Definition { get; set; }

    /// <summary>False for an instrument of a capture that never defined it. It stays undefined, so the receiver may map its id.</summary>
    public bool IsNamed { get; set; }

    public Timestamp DefinedAt { get; set; }

    public uint RptSeq { get; set; }

    public Tick Quote { get; set; }

    public void EmptyBook() => Quote = Tick.Quote(default, Definition.Instrument, Price.None, Price.None);

    /// <summary>Overlays the best level of a side, or empties the side, so that the entry does not depend on any before it.</summary>
    public LevelToSend Top(EntrySide side, Price price, long size, uint rptSeq = 0) =>
        new(Definition.SecurityId, side, Level: 1, price.IsNone ? EntryAction.DeleteThru : EntryAction.Overlay, price, size, rptSeq);
}
