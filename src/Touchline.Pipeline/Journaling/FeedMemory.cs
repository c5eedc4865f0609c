using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Touchline.Market;

namespace Touchline.Pipeline.Journaling;

/// <summary>What a feed handler needs to carry on after a restart: each instrument's last definition and each channel's last packet.</summary>
internal sealed class FeedMemory
{
    private const int Channels = ushort.MaxValue + 1;

    // The pages of these arrays take no memory until they are written.
    private readonly Definition[] _definitions = new Definition[InstrumentDefinition.MaxInstruments];
    private readonly Input[] _packetEnds = new Input[Channels];
    private readonly ushort[] _channels = new ushort[Channels];
    private int _instrumentCount;
    private int _channelCount;
    private long _lastTurn;

    /// <summary>In the order that they came, since a later one may take over an earlier one's security id.</summary>
    public IEnumerable<Input> Definitions =>
        _definitions.Take(_instrumentCount).Where(each => each.Turn > 0).OrderBy(each => each.Turn).Select(each => each.Input);

    public IEnumerable<Input> PacketEnds => _channels.Take(_channelCount).Select(channel => _packetEnds[channel]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Note(in Input input)
    {
        if (input.Kind == InputKind.PacketEnd)
        {
            ref var last = ref _packetEnds[input.Channel];
            if (last.Kind != InputKind.PacketEnd)
            {
                _channels[_channelCount++] = input.Channel;
            }

            last = input;
        }
        else if (input.Kind == InputKind.Definition)
        {
            Define(new Definition(++_lastTurn, input));
        }
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_instrumentCount);
        writer.Write(MemoryMarshal.AsBytes(_definitions.AsSpan(0, _instrumentCount)));
        writer.Write(_channelCount);
        foreach (var channel in _channels.AsSpan(0, _channelCount))
        {
            writer.Write(MemoryMarshal.AsBytes(_packetEnds.AsSpan(channel, 1)));
        }
    }

    public void Load(BinaryReader reader)
    {
        _instrumentCount = reader.ReadInt32();
        reader.ReadExactly(MemoryMarshal.AsBytes(_definitions.AsSpan(0, _instrumentCount)));
        _lastTurn = _definitions.Take(_instrumentCount).Select(each => each.Turn).DefaultIfEmpty().Max();
        for (var left = reader.ReadInt32(); left > 0; left--)
        {
            Note(MemoryMarshal.Read<Input>(reader.ReadBytes(Input.Size)));
        }
    }

    private void Define(in Definition definition)
    {
        if (definition.Input.Definition.Instrument is >= 0 and < InstrumentDefinition.MaxInstruments and var number)
        {
            _definitions[number] = definition;
            _instrumentCount = Math.Max(_instrumentCount, number + 1);
        }
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Definition(long Turn, Input Input);
}
