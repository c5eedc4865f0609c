using System.Buffers;
using System.Buffers.Binary;
using System.IO.Pipelines;
using System.Net;
using System.Runtime.InteropServices;
using System.Text;
using Touchline.Feeds.Mdp.Replay;
using Touchline.Feeds.Mdp.Wire;

namespace Touchline.Pipeline.Recovery;

/// <summary>The client's side of the conversation: log on, ask once, read packets until the last or a logout, log out.</summary>
internal sealed class ReplayConnection(ReplaySettings settings, CancellationToken stop)
{
    private readonly TcpLink _link = new(stop);

    // One thread fills and drains the pipe in turn, so it never pauses and never schedules anything.
    private readonly Pipe _pipe = new(new PipeOptions(pauseWriterThreshold: 0, minimumSegmentSize: 1 << 16, useSynchronizationContext: false));
    private readonly byte[] _packet = new byte[ushort.MaxValue];
    private readonly byte[] _request = new byte[FixRequests.MaxLength];
    private int _length;
    private uint _requests;

    /// <summary>Why the last fetch ended early. It allocates.</summary>
    public string Failure => _length == 0 ? Marshal.GetPInvokeErrorMessage(_link.Error)
        : Kind == SessionPacket.Logout ? $"the server said \"{Encoding.ASCII.GetString(SessionMessage.Text(Packet))}\""
        : "the server does not speak MDP 3.0 replay";

    private ReadOnlySpan<byte> Packet => _packet.AsSpan(0, _length);

    private SessionPacket Kind => SessionMessage.Classify(Packet);

    /// <summary>Delivers, in rising order, those packets of a range that the host sends. Returns how many came before the first hole.</summary>
    public uint Fetch(SocketAddress host, ushort channel, uint first, uint last, Action<ReadOnlySpan<byte>> deliver)
    {
        _length = 0;
        var unbroken = 0u;

        // Any answer to the logon but a logout accepts it.
        if (_link.Open(host, settings.Timeout)
            && _link.Send(FixRequests.Logon(_request, settings.Logon))
            && ReadPacket()
            && Kind is SessionPacket.Admin or SessionPacket.Replayed
            && _link.Send(FixRequests.Request(_request, ++_requests, channel, first, last)))
        {
            unbroken = ReadRange(first, last, deliver);
        }

        if (_length > 0)
        {
            _link.Send(FixRequests.Logout(_request));
        }

        _link.Close();
        if (_pipe.Reader.TryRead(out var unread))
        {
            _pipe.Reader.AdvanceTo(unread.Buffer.End);
        }

        return unbroken;
    }

    private uint ReadRange(uint first, uint last, Action<ReadOnlySpan<byte>> deliver)
    {
        var unbroken = 0u;
        for (long next = first; ReadPacket() && Kind is SessionPacket.Replayed or SessionPacket.Admin;)
        {
            var sequence = BinaryPrimitives.ReadUInt32LittleEndian(Packet);
            if (sequence >= next && sequence <= last && Kind == SessionPacket.Replayed)
            {
                deliver(Packet);
                next = sequence + 1L;
                unbroken += sequence == first + unbroken ? 1u : 0;
            }

            // After a hole, read on to the logout, which says why.
            if (unbroken > last - first)
            {
                break;
            }
        }

        return unbroken;
    }

    private bool ReadPacket()
    {
        for (_length = 0; !TakeBuffered();)
        {
            var received = _link.Receive(_pipe.Writer.GetSpan());
            _pipe.Writer.Advance(received);
            var flush = _pipe.Writer.FlushAsync(CancellationToken.None);
            if (received == 0 || !flush.IsCompletedSuccessfully)
            {
                return false;
            }
        }

        return true;
    }

    private bool TakeBuffered()
    {
        if (!_pipe.Reader.TryRead(out var read))
        {
            return false;
        }

        var rest = read.Buffer;
        var isWhole = ReplayFrames.TryRead(ref rest, out var packet);
        if (isWhole)
        {
            packet.CopyTo(_packet);
            _length = (int)packet.Length;
        }

        // Nothing is marked as examined, so that half a packet is still there to be discarded when the connection ends.
        _pipe.Reader.AdvanceTo(rest.Start);
        return isWhole;
    }
}
