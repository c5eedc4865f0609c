using Touchline.Engine.Catalog;
using Touchline.Engine.Storage;
using Touchline.Market;
using Touchline.Market.Events;

namespace Touchline.Engine.Indexing;

// An underlying's state as a whole: in a snapshot, and handed on at a change of rules.
internal sealed partial class Underlying
{
    /// <summary>Carries on from the same underlying under earlier rules, which must not be used again. It allocates nothing.</summary>
    public void TakeOver<TSink>(Underlying earlier, int[] matchingOneOffs, ref TSink sink)
        where TSink : struct, IEventSink
    {
        (Channel, Clock, HasPublished) = (earlier.Channel, earlier.Clock, earlier.HasPublished);
        (_lastNearBarrier, _lastComplete, _halted) = (Clock, earlier._lastComplete, earlier._halted);
        _contracts.TakeOver(earlier._contracts);
        _schedule.TakeOver(earlier._schedule, matchingOneOffs);
        _inUse.Inherit(earlier._inUse);
        _nextMonth.Inherit(earlier._inUse);
        if (Channel == NoChannel)
        {
            return;
        }

        var day = _hours.NextToEnd(Clock);
        if (earlier.NextSecond == Stopped || (Months is null) != (earlier.Months is null))
        {
            Start(Clock);
            return;
        }

        if (Months is null || earlier.Months is not { } months)
        {
            _inUse.TakeOver(earlier._inUse);
        }
        else
        {
            Months.TakeOver(months, day);
            TakeOverMonth(ref _inUse, Months.AreNamed ? Months.InUse : months.InUse, earlier);
            TakeOverMonth(ref _nextMonth, Months.AreNamed ? Months.Next : default, earlier);
            if (Months.AreNamed && Months.InUse != months.InUse)
            {
                sink.Accept(RollEvent(Clock, months.InUse, Months.InUse));
            }
        }

        Enter(day, Timestamp.FromUnixSeconds(Clock.UnixSeconds + 1));
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_name);
        writer.Write(Channel);
        writer.Write(HasPublished);
        writer.Write(_day);
        writer.Write(Clock);
        writer.Write(NextSecond);
        writer.Write(_dayEnds);
        writer.Write(_weekOpens);
        writer.Write(_lastComplete);
        writer.Write(IsHalted);
        _inUse.Save(writer);
        _contracts.Save(writer);
        _schedule.Save(writer);
        if (Months is not null)
        {
            Months.Save(writer);
            _nextMonth.Save(writer);
        }
    }

    public void Load(SnapshotReader reader)
    {
        if (reader.ReadSymbol() is var stored && stored != _name)
        {
            throw new InvalidDataException($"The stored engine has {stored} where this one has {_name}.");
        }

        (Channel, HasPublished, _day) = (reader.ReadInt32(), reader.ReadBoolean(), reader.ReadDate());
        (Clock, NextSecond, _dayEnds, _weekOpens) = (reader.ReadTime(), reader.ReadTime(), reader.ReadTime(), reader.ReadTime());
        (_lastComplete, IsHalted) = reader.Version > 1
            ? (reader.ReadTime(), reader.ReadBoolean())
            : (HasPublished ? Timestamp.FromUnixSeconds(Clock.UnixSeconds) : default, false);
        _lastNearBarrier = Clock;
        _inUse.Load(reader);
        _contracts.Load(reader);
        _schedule.Load(reader);
        if (Months is not null)
        {
            Months.Load(reader);
            _nextMonth.Load(reader);
        }
    }

    private static void TakeOverMonth(ref IndexWindow window, DeliveryMonth month, Underlying earlier)
    {
        if (month == earlier.Months!.InUse)
        {
            window.TakeOver(earlier._inUse);
        }
        else if (month != default && month == earlier.Months.Next)
        {
            window.TakeOver(earlier._nextMonth);
        }
    }
}
