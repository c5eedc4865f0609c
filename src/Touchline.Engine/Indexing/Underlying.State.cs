using Touchline.Engine.Storage;
using Touchline.Market;

namespace Touchline.Engine.Indexing;

internal sealed partial class Underlying
{
    public void Save(BinaryWriter writer)
    {
        writer.WriteValue(_name);
        writer.Write(Channel);
        writer.Write(HasPublished);
        writer.Write(_day.DayNumber);
        writer.WriteValue(Clock);
        writer.WriteValue(NextSecond);
        writer.WriteValue(_dayEnds);
        writer.WriteValue(_weekOpens);
        _inUse.Save(writer);
        _contracts.Save(writer);
        _schedule.Save(writer);
        if (Months is not null)
        {
            Months.Save(writer);
            _nextMonth.Save(writer);
        }
    }

    public void Load(BinaryReader reader)
    {
        if (reader.ReadValue<Symbol>() is var stored && stored != _name)
        {
            throw new InvalidDataException($"The stored engine has {stored} where this one has {_name}.");
        }

        (Channel, HasPublished, _day) = (reader.ReadInt32(), reader.ReadBoolean(), DateOnly.FromDayNumber(reader.ReadInt32()));
        (Clock, NextSecond) = (reader.ReadValue<Timestamp>(), reader.ReadValue<Timestamp>());
        (_dayEnds, _weekOpens) = (reader.ReadValue<Timestamp>(), reader.ReadValue<Timestamp>());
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
}
