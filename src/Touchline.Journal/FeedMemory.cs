using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Touchline.Market;

namespace Touchline.Journal;

/// <summary>What a feed handler needs to carry on after a restart: each instrument's definition, each channel's last packet and clock.</summary>
internal sealed class FeedMemory
{
    /// <summary>Each channel has a place for its packet and one for its clock.</summary>
    private const int Places = 2 * (ushort.MaxValue + 1);

    // The pages of these arrays take no memory until they are written.
    private readonly Definition[] _definitions = new Definition[InstrumentDefinition.MaxInstruments];
    private readonly Input[] _progress = new Input[Places];
    private readonly int[] _placesInUse = new int[Places];
    private int _instrumentCount;
    private int _placeCount;
    private long _lastTurn;

    /// <summary>In the order that they came, since a later one may take over an earlier one's security id.</summary>
    public IEnumerable<Input> Definitions =>
        _definitions.Take(_instrumentCount).Where(each => each.Turn > 0).OrderBy(each => each.Turn).Select(each => each.Input);

    /// <summary>The last packets, then the last clocks.</summary>
    public IEnumerable<Input> Progress =>
        _placesInUse.Take(_placeCount).Select(place => _progress[place]).OrderBy(input => input.Kind == InputKind.Clock);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Note(in Input input)
    {
        if (input.Kind is InputKind.PacketEnd or InputKind.Clock)
        {
            var place = (2 * input.Channel) + (input.Kind == InputKind.Clock ? 1 : 0);
            if (_progress[place].Kind != input.Kind)
            {
                _placesInUse[_placeCount++] = place;
            }

            _progress[place] = input;
        }
        else if (input.Kind == InputKind.Definition)
        {
            Define(new Definition(++_lastTurn, input));
        }
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_instrumentCount);
        foreach (var (turn, input) in _definitions.AsSpan(0, _instrumentCount))
        {
            writer.Write(turn);
            WriteEntry(writer, input);
        }

        writer.Write(_placeCount);
        foreach (var place in _placesInUse.AsSpan(0, _placeCount))
        {
            WriteEntry(writer, _progress[place]);
        }
    }

    public void Load(BinaryReader reader)
    {
        _instrumentCount = reader.ReadInt32();
        foreach (ref var definition in _definitions.AsSpan(0, _instrumentCount))
        {
            definition = new Definition(reader.ReadInt64(), ReadEntry(reader));
        }

        _lastTurn = _definitions.Take(_instrumentCount).Select(each => each.Turn).DefaultIfEmpty().Max();
        for (var left = reader.ReadInt32(); left > 0; left--)
        {
            Note(ReadEntry(reader));
        }
    }

    /// <summary>An input is stored as the same seven words as in the journal's records.</summary>
    private static void WriteEntry(BinaryWriter writer, in Input input) => writer.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<Input>(in input)));

    private static Input ReadEntry(BinaryReader reader) => MemoryMarshal.Read<Input>(reader.ReadBytes(Input.Size));

    private void Define(in Definition definition)
    {
        if (definition.Input.Definition.Instrument is >= 0 and < InstrumentDefinition.MaxInstruments and var number)
        {
            _definitions[number] = definition;
            _instrumentCount = Math.Max(_instrumentCount, number + 1);
        }
    }

    private readonly record struct Definition(long Turn, Input Input);
}
