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
        if (!_free.TryPop(out var number))
        {
            if (_count == _instruments.Length)
            {
                counters[FeedCounter.RefusedInstrumentEntries]++;
                return None;
            }

            number = _count++;
        }

        Place(number, channel, new InstrumentDefinition(number, securityId, Digits(securityId), Expiry: default, DisplayScale.One));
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

    /// <summary>Puts back what an earlier process defined, with its book unknown.</summary>
    public void Restore(in InstrumentDefinition definition, ushort channel)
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

        _numbers.Remove(_instruments[number].Key);
        if (_numbers.TryGetValue(Instrument.KeyOf(channel, definition.SecurityId), out var earlier))
        {
            _instruments[earlier].Key = 0;
        }

        Place(number, channel, definition);
        _instruments[number].ForgetBook();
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
