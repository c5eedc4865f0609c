using System.Runtime.CompilerServices;
using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Decode;

/// <summary>One security of one channel: what it is called, and its outright book.</summary>
internal struct Instrument
{
    /// <summary>The channel and the security id; zero in a free place.</summary>
    public long Key;

    public int Depth;

    /// <summary>The exchange's number for the last book entry applied, counted for each instrument; zero where it is not known.</summary>
    public uint RptSeq;

    /// <summary>Whether the top of the book has changed in the exchange event under way.</summary>
    public bool HasNewTop;

    /// <summary>Whether the exchange has withdrawn it, so that its place may go to another.</summary>
    public bool IsDeleted;

    public DisplayScale Scale;
    public BidsAndOffers Sides;
    public InstrumentDefinition Definition;

    /// <summary>When the exchange last changed the definition.</summary>
    public Timestamp UpdatedAt;

    public readonly int Number => Definition.Instrument;

    public readonly bool IsTopKnown => Sides[0].IsTopKnown && Sides[1].IsTopKnown;

    public readonly bool IsKnown => Sides[0].IsKnown && Sides[1].IsKnown;

    public readonly ushort Channel => (ushort)((Key >> 32) - 1);

    public static long KeyOf(ushort channel, int securityId) => ((channel + 1L) << 32) | (uint)securityId;

    public readonly bool IsOn(ushort channel) => Key >> 32 == channel + 1L;

    public void ClearBook()
    {
        Sides[0].Clear();
        Sides[1].Clear();
        RptSeq = 0;
    }

    public void ForgetBook()
    {
        Sides[0].Forget();
        Sides[1].Forget();
    }

    /// <summary>Takes a rebuilt book. A side that is known stays, since its latest changes were not kept for the rebuilding.</summary>
    public void TakeUnknownSides(in Instrument rebuilt)
    {
        Sides[0] = Sides[0].IsKnown ? Sides[0] : rebuilt.Sides[0];
        Sides[1] = Sides[1].IsKnown ? Sides[1] : rebuilt.Sides[1];
        Depth = rebuilt.Depth;
    }

    /// <summary>Applies a change to the bids, the offers or both, and returns whether it reached the top.</summary>
    public bool Apply(BookChange change)
    {
        if (change.Side == BookEntry.BookReset)
        {
            ClearBook();
            return true;
        }

        ref var side = ref Sides[change.Side - EntrySide.Bid];
        if (change.Level > Depth)
        {
            // The exchange keeps more levels than its definition said, or than a definition not yet heard will say.
            Depth = change.Level;
        }

        return side.Apply(change.Action, change.Level, change.Price, change.Size, Depth);
    }

    [InlineArray(2)]
    public struct BidsAndOffers
    {
        private BookSide _first;
    }
}
