using Touchline.Venue.Books;

namespace Touchline.Venue.Nfx.Instruments;

/// <summary>The instrument of each open book, by the book's number.</summary>
internal sealed class InstrumentTable(int capacity)
{
    private readonly Instrument?[] _instruments = new Instrument?[capacity];

    public Instrument this[int book] => _instruments[book]!;

    public Instrument this[Book book] => this[book.Number];

    public Instrument Add(Book book, in InstrumentTerms terms, ReadOnlySpan<CombinationLeg> legs) =>
        _instruments[book.Number] = new Instrument(book, terms, legs.ToArray());

    /// <summary>Ties a Cal Day book to its month of NNQ, which must be here already.</summary>
    public void Link(Instrument instrument)
    {
        if (instrument.Terms.Kind == InstrumentKind.CalDay)
        {
            this[instrument.Legs[0].Book].CalDay = instrument;
        }
    }

    public void Remove(Book book)
    {
        if (this[book].Terms.Kind == InstrumentKind.CalDay)
        {
            this[this[book].Legs[0].Book].CalDay = null;
        }

        _instruments[book.Number] = null;
    }

    /// <summary>A halt in one contract stops every book that trades it.</summary>
    public Cause CheckLegs(Instrument instrument)
    {
        foreach (var leg in instrument.Legs)
        {
            if (this[leg.Book].Book.Phase is (Phase.Halted or Phase.Expired) and var phase)
            {
                return phase == Phase.Halted ? Cause.Halted : Cause.Expired;
            }
        }

        return Cause.None;
    }
}
