using System.Buffers.Text;
using System.Runtime.CompilerServices;
using Touchline.Market;

namespace Touchline.Feeds.Mdp.Decode;

/// <summary>The instruments of all channels, each at the number that its ticks carry. Memory is committed as it fills.</summary>
internal sealed class InstrumentTable(FeedSettings settings, Counters<FeedCounter> counters)
{
    public const int None = -1;

    private const int RecentBits = 12;

    private readonly Instrument[] _instruments = Reserve(settings.MaxInstruments);
    private readonly Dictionary<long, int> _numbers = new(settings.MaxInstruments);
    private readonly Stack<int> _free = new(settings.MaxInstruments);
    private readonly Dictionary<int, InstrumentMapping> _mappings =
        settings.Mappings.GroupBy(mapping => mapping.SecurityId).ToDictionary(same => same.Key, same => same.Last());

    /// <summary>The number last found for each hash of a security id, which spares the dictionary nearly every look-up.</summary>
    private Recent _recent;
    private int _count;

    /// <summary>Every place used so far, free ones among them.</summary>
    public Span<Instrument> All => _instruments.AsSpan(0, _count);

    public ref Instrument this[int number] => ref _instruments[number];

    /// <summary>The cached instrument for a security id. The caller must check its key, since ids can share a place in the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Instrument Cached(int securityId) => ref _instruments[_recent[Hash(securityId)]];

    /// <summary>The number of a security, or <see cref="None"/>.</summary>
    public int Find(ushort channel, int securityId)
    {
        var key = Instrument.KeyOf(channel, securityId);
        return Cached(securityId).Key == key ? _recent[Hash(securityId)]
            : _numbers.TryGetValue(key, out var number) ? _recent[Hash(securityId)] = number
            : None;
    }

    /// <summary>Gives a new security a number, an empty book and, for now, its id as its name. A full table gives <see cref="None"/>.</summary>
    public int Add(ushort channel, int securityId)
    {
        var number = TakeFreePlace();
        if (number != None)
        {
            Place(number, channel, new InstrumentDefinition(number, securityId, Digits(securityId), Expiry: default, DisplayScale.One));
        }

        return number;
    }

    /// <summary>Takes a definition, with the user's mapping laid over it, and returns whether anything has changed.</summary>
    public bool Define(InstrumentDefinition definition)
    {
        if (_mappings.TryGetValue(definition.SecurityId, out var mapping))
        {
            definition = definition with { Symbol = mapping.Symbol, DisplayFactor = mapping.DisplayFactor ?? definition.DisplayFactor };
        }

        ref var instrument = ref _instruments[definition.Instrument];
        var isChange = instrument.Definition != definition;
        (instrument.Definition, instrument.Scale) = (definition, new DisplayScale(definition.DisplayFactor));
        return isChange;
    }

    /// <summary>Whether a definition or a mapping has named the instrument.</summary>
    public bool IsNamed(int number) => _instruments[number].Definition.Symbol != Digits(_instruments[number].Definition.SecurityId);

    public IEnumerable<Input> Definitions() =>
        _instruments.Take(_count).Where(each => each.Key != 0).Select(each => new Input(each.Definition, each.Channel));

    /// <summary>Whether <see cref="Restore"/> would change any instrument's number.</summary>
    public bool WouldRenumber(in InstrumentDefinition definition, ushort channel) => Find(channel, definition.SecurityId) is not None and var number
        ? number != definition.Instrument
        : definition.Instrument < _count && _instruments[definition.Instrument].Key != 0;

    /// <summary>Gives a security the number and definition that another process gave it. If it is here already, it keeps its book.</summary>
    /// <param name="definition">What the other process announced.</param>
    /// <param name="channel">The security's channel.</param>
    /// <param name="keepsOthers">Whether a security that holds the number moves to another, rather than being dropped.</param>
    /// <param name="isNewBookEmpty">Whether a security that is not here has an empty book, rather than an unknown one.</param>
    public void Restore(in InstrumentDefinition definition, ushort channel, bool keepsOthers, bool isNewBookEmpty)
    {
        var number = definition.Instrument;
        if (number >= _instruments.Length)
        {
            throw new InputException(
                "the journal", $"it holds more than {_instruments.Length:N0} instruments", "Raise the most instruments to what it was.");
        }

        for (; _count <= number; _count++)
        {
            _instruments[_count] = default;
        }

        var (earlier, other) = (Find(channel, definition.SecurityId), _instruments[number]);
        _numbers.Remove(other.Key);
        if (earlier != None)
        {
            Move(_instruments[earlier], number);
            _instruments[earlier].Key = earlier == number ? other.Key : 0;
            Define(definition);
        }
        else
        {
            Place(number, channel, definition);
            if (!isNewBookEmpty)
            {
                _instruments[number].ForgetBook();
            }
        }

        if (keepsOthers && other.Key != 0 && earlier != number && (earlier == None ? TakeFreePlace() : earlier) is not None and var free)
        {
            Move(other, free);
        }
    }

    /// <summary>Frees the places of a channel's instruments that were deleted, or expired over a day ago.</summary>
    public void Prune(ushort channel, Timestamp now)
    {
        foreach (ref var instrument in All)
        {
            var expiry = instrument.Definition.Expiry;
            if (instrument.IsOn(channel) && (instrument.IsDeleted || (expiry != default && now - expiry > Timestamp.NanosPerDay)))
            {
                _numbers.Remove(instrument.Key);
                _free.Push(instrument.Number);
                instrument.Key = 0;
            }
        }
    }

    /// <summary>An empty cache points at place 0, so that place must not hold a key by chance.</summary>
    private static Instrument[] Reserve(int capacity)
    {
        var instruments = GC.AllocateUninitializedArray<Instrument>(capacity);
        instruments[0] = default;
        return instruments;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Hash(int securityId) => (int)(((uint)securityId * 0x9E3779B1) >> (32 - RecentBits));

    private static Symbol Digits(int securityId)
    {
        Span<byte> text = stackalloc byte[11];
        return Utf8Formatter.TryFormat(securityId, text, out var length) && Symbol.TryCreate(text[..length], out var symbol) ? symbol : default;
    }

    private int TakeFreePlace()
    {
        while (_free.TryPop(out var number))
        {
            // A restore may have filled the place since it was freed.
            if (_instruments[number].Key == 0)
            {
                return number;
            }
        }

        counters[FeedCounter.RefusedInstrumentEntries] += _count == _instruments.Length ? 1 : 0;
        return _count == _instruments.Length ? None : _count++;
    }

    private void Move(Instrument instrument, int number) =>
        (_instruments[number], _numbers[instrument.Key]) = (instrument with { Definition = instrument.Definition with { Instrument = number } }, number);

    private void Place(int number, ushort channel, in InstrumentDefinition definition)
    {
        ref var instrument = ref _instruments[number];
        instrument = new Instrument { Key = Instrument.KeyOf(channel, definition.SecurityId), Depth = BookSide.MaxDepth };
        instrument.ClearBook();
        _numbers[instrument.Key] = number;
        Define(definition);
    }

    [InlineArray(1 << RecentBits)]
    private struct Recent
    {
        private int _first;
    }
}
