using System.Buffers.Binary;
using Touchline.Engine;
using Touchline.Market;
using Touchline.Pipeline.Mold;

namespace Touchline.Client;

/// <summary>Puts the events of one session in order, once each, and knows which are missing. It has no socket and no clock.</summary>
/// <param name="from">The first event wanted; zero for the first that is heard.</param>
/// <param name="session">The session wanted; empty for the first that is heard.</param>
internal sealed class MoldSequencer(long from, Symbol session)
{
    /// <summary>How far beyond a hole events are kept. Later ones are asked for again.</summary>
    public const int Capacity = 1 << 14;

    private readonly EngineEvent[] _held = new EngineEvent[Capacity];
    private (long First, long Count) _retracted;

    public Symbol Session { get; private set; } = session;

    public long NextSeq { get; private set; } = from;

    /// <summary>One more than the highest <c>seq</c> known to have been sent.</summary>
    public long SentUpTo { get; private set; }

    public bool SessionHasEnded { get; private set; }

    public bool HasHole => NextSeq < SentUpTo && !Holds(NextSeq);

    /// <summary>Takes a packet, and says whether it was a sound one of the session.</summary>
    public bool Accept(ReadOnlySpan<byte> packet, out MoldHeader header)
    {
        if (!MoldHeader.TryRead(packet, out header) || (header.Session != Session && !Session.IsEmpty))
        {
            return false;
        }

        var count = header.Count == MoldHeader.EndOfSession ? 0 : header.Count;
        if (!ReadBlocks(packet[MoldHeader.Size..], header.Seq, count, keep: false))
        {
            header = default;
            return false;
        }

        if (header.Count == MoldHeader.EndOfSession && MoldHeader.NextTerm(header.Session) is { IsEmpty: false } next)
        {
            // The end of a term that it never heard is of no interest.
            return !Session.IsEmpty && StartTerm(next, header.Seq);
        }

        (Session, NextSeq) = (header.Session, NextSeq == 0 ? header.Seq : NextSeq);
        SentUpTo = Math.Max(SentUpTo, header.Seq + count);
        SessionHasEnded |= header.Count == MoldHeader.EndOfSession;
        return ReadBlocks(packet[MoldHeader.Size..], header.Seq, count, keep: true);
    }

    public bool TryTake(out EngineEvent engineEvent)
    {
        var held = NextSeq > 0 && Holds(NextSeq);
        engineEvent = held ? _held[NextSeq++ % Capacity] : default;
        return held;
    }

    /// <summary>The events that were taken and that a new leader has since gone back before, once; the count is zero for none.</summary>
    public (long First, long Count) TakeRetraction()
    {
        (var retracted, _retracted) = (_retracted, default);
        return retracted;
    }

    /// <summary>The first run of missing events at or after a <c>seq</c>, up to a length. Its count is zero where there is none.</summary>
    public (long First, int Count) FindHole(long seq, int most)
    {
        var end = Math.Min(SentUpTo, NextSeq + Capacity);
        while (seq < end && Holds(seq))
        {
            seq++;
        }

        var count = 0;
        while (count < most && seq + count < end && !Holds(seq + count))
        {
            count++;
        }

        return (seq, count);
    }

    /// <summary>Gives up the missing events at the front, as far as a limit, and returns how many they were.</summary>
    public long Skip(long limit)
    {
        var (first, count) = FindHole(NextSeq, Capacity);
        NextSeq = Math.Min(limit, count == Capacity ? SentUpTo : first + count);
        return NextSeq - first;
    }

    private bool Holds(long seq) => _held[seq % Capacity].Seq == seq;

    /// <summary>A cluster's new leader has ended the last term at an event. Whatever the old leader sent from there on is void.</summary>
    private bool StartTerm(Symbol session, long firstSeq)
    {
        foreach (ref var held in _held.AsSpan())
        {
            held = held.Seq >= firstSeq ? default : held;
        }

        _retracted = NextSeq > firstSeq ? (firstSeq, NextSeq - firstSeq + _retracted.Count) : _retracted;
        (Session, NextSeq, SentUpTo) = (session, NextSeq == 0 ? firstSeq : Math.Min(NextSeq, firstSeq), firstSeq);
        return true;
    }

    private bool ReadBlocks(ReadOnlySpan<byte> blocks, long first, int count, bool keep)
    {
        for (var seq = first; seq < first + count; seq++)
        {
            if (!BinaryPrimitives.TryReadUInt16BigEndian(blocks, out var length)
                || length > blocks.Length - sizeof(ushort)
                || !BinaryEvent.TryRead(blocks.Slice(sizeof(ushort), length), out var read)
                || read.Seq != seq)
            {
                return false;
            }

            if (keep && (ulong)(seq - NextSeq) < Capacity)
            {
                _held[seq % Capacity] = read;
            }

            blocks = blocks[(sizeof(ushort) + length)..];
        }

        return blocks.IsEmpty;
    }
}
