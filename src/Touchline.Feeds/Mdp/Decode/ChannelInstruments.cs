using Touchline.Feeds.Mdp.Wire;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Decode;

/// <summary>One channel's share of the instruments. It announces each before its first tick, and again whenever its definition changes.</summary>
internal sealed class ChannelInstruments(ushort channel, InstrumentTable table)
{
    /// <summary>The end of the channel's latest gap; the default if it has had none.</summary>
    private Timestamp _lostUntil;

    public ushort Channel => channel;

    public InstrumentTable Table => table;

    /// <summary>Whether no packet has been lost since every book was last known, so that a security not heard of yet has an empty one.</summary>
    public bool AreBooksWhole { get; set; } = true;

    /// <summary>Whether any tick of the channel has gone by unseen, in a loss or before this process started.</summary>
    public bool HasMissedTicks { get; set; }

    /// <summary>The number of a security, or <see cref="InstrumentTable.None"/> where there is no room for it.</summary>
    public int Resolve<TSink>(int securityId, ref TSink sink)
        where TSink : struct, IInputSink =>
        table.Find(channel, securityId) is not InstrumentTable.None and var number ? number : Introduce(securityId, ref sink);

    /// <summary>Takes a definition. <paramref name="lastEvent"/> is the time of the channel's latest tick.</summary>
    /// <returns>Whether the security's book has become unknown.</returns>
    public bool Define<TSink>(DefinitionMessage message, Timestamp lastEvent, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var number = table.Find(channel, message.SecurityId);
        var isNew = number == InstrumentTable.None;
        if (isNew && (message.IsDeletion || (number = Add(message.SecurityId)) == InstrumentTable.None))
        {
            return false;
        }

        ref var instrument = ref table[number];
        if (!isNew && message.IsPartOfLoop && message.LastUpdateTime < instrument.UpdatedAt)
        {
            // The definitions feed lags the incremental one.
            return false;
        }

        var (before, wasNamed) = (instrument.Definition, table.IsNamed(number));
        (instrument.IsDeleted, instrument.UpdatedAt) = (message.IsDeletion, message.LastUpdateTime);
        instrument.Depth = message.Depth is > 0 and <= BookSide.MaxDepth and var depth ? depth : BookSide.MaxDepth;
        if (!table.Define(Read(message, before)) && !isNew)
        {
            return false;
        }

        var isAnother = !isNew && before.Symbol != instrument.Definition.Symbol;
        if (isAnother && wasNamed)
        {
            // The id has been reused, so the levels are another security's. Any of the new one's came before its name did.
            ForgetOrClear(ref instrument, isEmpty: AreBooksWhole && !message.IsPartOfLoop);
        }

        // Ticks that went out under no name, the wrong name or the wrong factor are not in their underlying's window as they should be.
        var missedTicks = isAnother ? !wasNamed || message.IsPartOfLoop : !isNew && before.DisplayFactor != instrument.Definition.DisplayFactor;
        Announce(instrument.Definition, missedTicks ? Timestamp.Max(lastEvent, _lostUntil) : isNew || isAnother ? _lostUntil : default, ref sink);
        return isAnother && wasNamed && !instrument.IsKnown;
    }

    /// <summary>Flags a tick of a security that the table has no room for. Nothing tells whose it is, so the whole channel is flagged.</summary>
    public void Refuse<TSink>(Timestamp time, bool isQuote, ref TSink sink)
        where TSink : struct, IInputSink
    {
        HasMissedTicks = true;
        sink.Accept(Input.Gap(time, time, channel) with { QuotesOnly = isQuote });
    }

    public void ClearBooks() => SetBooks(areEmpty: true);

    public void ForgetBooks(Timestamp lostUntil)
    {
        (_lostUntil, HasMissedTicks) = (Timestamp.Max(_lostUntil, lostUntil), true);
        SetBooks(areEmpty: false);
    }

    private static InstrumentDefinition Read(DefinitionMessage message, in InstrumentDefinition before) => before with
    {
        Symbol = message.Symbol is { IsEmpty: false } symbol ? symbol : before.Symbol,
        Expiry = message.Expiry,
        DisplayFactor = message.DisplayFactor is var factor && factor.Nanos > 0 && factor <= Price.MaxValue ? factor : DisplayScale.One,
    };

    private static void ForgetOrClear(ref Instrument instrument, bool isEmpty)
    {
        if (isEmpty)
        {
            instrument.ClearBook();
        }
        else
        {
            instrument.ForgetBook();
        }
    }

    private void SetBooks(bool areEmpty)
    {
        AreBooksWhole = areEmpty;
        foreach (ref var instrument in table.All)
        {
            if (instrument.IsOn(channel))
            {
                ForgetOrClear(ref instrument, areEmpty);
            }
        }
    }

    private int Introduce<TSink>(int securityId, ref TSink sink)
        where TSink : struct, IInputSink
    {
        var number = Add(securityId);
        if (number != InstrumentTable.None)
        {
            Announce(table[number].Definition, table.IsNamed(number) ? _lostUntil : default, ref sink);
        }

        return number;
    }

    private int Add(int securityId)
    {
        var number = table.Add(channel, securityId);
        if (number != InstrumentTable.None && !AreBooksWhole)
        {
            table[number].ForgetBook();
        }

        return number;
    }

    /// <summary>The engine could not tie an earlier gap to an instrument that it did not know, so it hears of the gap again.</summary>
    private void Announce<TSink>(in InstrumentDefinition definition, Timestamp lostUntil, ref TSink sink)
        where TSink : struct, IInputSink
    {
        sink.Accept(new Input(definition, channel));
        if (lostUntil != default)
        {
            sink.Accept(Input.Gap(lostUntil, lostUntil, channel, definition.Instrument));
        }
    }
}
