using System.Runtime.InteropServices;
using Touchline.Market;
using Touchline.Venue.Matching;
using Touchline.Venue.Nfx.Instruments;

namespace Touchline.Venue.Nfx;

/// <summary>What a group chooses for its quotes in one contract (Chapter IV, Section 9).</summary>
/// <param name="Contract">The contract's symbol.</param>
/// <param name="IntervalSeconds">How long fills are counted from the first; zero turns the protection off.</param>
/// <param name="Quantity">The lots filled that pull the quotes; zero for no threshold.</param>
/// <param name="Delta">The net long or short lots that pull the quotes; zero for no threshold.</param>
/// <param name="FrozenSeconds">How long new quotes are then refused; zero for the rest of the session.</param>
/// <param name="CountsFutures">Whether fills in the contract's futures, or in those under its options, count towards the delta.</param>
internal readonly record struct QuoteProtection(
    Symbol Contract, int IntervalSeconds, long Quantity = 0, long Delta = 0, int FrozenSeconds = 0, bool CountsFutures = false);

/// <summary>Mass quote protection: counts each group's quote fills, and says when its quotes must go.</summary>
internal sealed class QuoteProtections
{
    private readonly Dictionary<int, List<Watch>> _byGroup = [];
    private readonly Queue<(int Group, int Account, Symbol Contract, Cause Cause)> _tripped = new();
    private int _count;

    /// <summary>A changed setting starts the count again and ends a freeze.</summary>
    public void Set(int group, in QuoteProtection setting, Symbol futures)
    {
        var contract = setting.Contract;
        _count -= Watches(group).RemoveAll(watch => watch.Setting.Contract == contract);
        Add(new Watch { Group = group, Setting = setting, Futures = futures });
    }

    public bool IsFrozen(int group, Instrument instrument, Timestamp now)
    {
        foreach (ref var watch in Find(group))
        {
            if (now < watch.FrozenUntil && Covers(watch.Setting.Contract, instrument))
            {
                return true;
            }
        }

        return false;
    }

    public static bool Covers(Symbol contract, Instrument instrument) =>
        instrument.Terms.Contract == contract && !instrument.Terms.IsCombination;

    public void OnQuoteFill(int group, Instrument instrument, in OrderRequest quote, long quantity, Timestamp now)
    {
        var delta = (quote.Side == Side.Buy) == (instrument.Terms.Right != Right.Put) ? quantity : -quantity;
        foreach (ref var watch in Find(group))
        {
            var (setting, isOwn) = (watch.Setting, Covers(watch.Setting.Contract, instrument));
            var hasDelta = instrument.Terms.Right == Right.Future ? setting.CountsFutures && Covers(watch.Futures, instrument) : isOwn;
            if (setting.IntervalSeconds == 0 || now < watch.FrozenUntil || !(isOwn || hasDelta))
            {
                continue;
            }

            if (now >= watch.IntervalEnds)
            {
                (watch.IntervalEnds, watch.Quantity, watch.Delta) = (After(now, setting.IntervalSeconds), 0, 0);
            }

            watch.Quantity += isOwn ? quantity : 0;
            watch.Delta += hasDelta ? delta : 0;
            var cause = setting.Quantity > 0 && watch.Quantity >= setting.Quantity ? Cause.QuantityProtection
                : setting.Delta > 0 && Math.Abs(watch.Delta) >= setting.Delta ? Cause.DeltaProtection
                : Cause.None;
            if (cause != Cause.None)
            {
                watch.IntervalEnds = now;
                watch.FrozenUntil = setting.FrozenSeconds == 0 ? BookTerms.Never : After(now, setting.FrozenSeconds);
                _tripped.Enqueue((group, quote.Account, setting.Contract, cause));
            }
        }
    }

    public bool TryTakeTripped(out (int Group, int Account, Symbol Contract, Cause Cause) tripped) => _tripped.TryDequeue(out tripped);

    /// <summary>A session has closed, in one contract or in all.</summary>
    public void Thaw(Symbol? contract)
    {
        foreach (var (_, watches) in _byGroup)
        {
            foreach (ref var watch in CollectionsMarshal.AsSpan(watches))
            {
                var ends = watch.FrozenUntil == BookTerms.Never && (contract is null || contract == watch.Setting.Contract);
                watch.FrozenUntil = ends ? default : watch.FrozenUntil;
            }
        }
    }

    public void Save(SnapshotWriter state) => state.WriteAll<Watch>([.. _byGroup.Values.SelectMany(watches => watches)]);

    public void Load(ref SnapshotReader state) => Array.ForEach(state.ReadAll<Watch>(), Add);

    private static Timestamp After(Timestamp time, int seconds) => time.AddNanos(Math.Min(seconds, 86_400) * Timestamp.NanosPerSecond);

    private void Add(Watch watch)
    {
        Watches(watch.Group).Add(watch);
        _tripped.EnsureCapacity(++_count);
    }

    private List<Watch> Watches(int group) => CollectionsMarshal.GetValueRefOrAddDefault(_byGroup, group, out _) ??= [];

    private Span<Watch> Find(int group) => CollectionsMarshal.AsSpan(_byGroup.GetValueOrDefault(group));

    private struct Watch
    {
        public QuoteProtection Setting;
        public Symbol Futures;
        public Timestamp IntervalEnds;
        public Timestamp FrozenUntil;
        public long Quantity;
        public long Delta;
        public int Group;
    }
}
