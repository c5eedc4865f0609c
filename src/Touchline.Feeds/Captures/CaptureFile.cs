using Touchline.Market;

namespace Touchline.Feeds.Captures;

/// <summary>A cursor over the UDP datagrams of one capture.</summary>
/// <param name="stream">The capture, uncompressed, from its first byte. It is closed with this.</param>
/// <param name="name">What messages call it.</param>
internal sealed class CaptureFile(Stream stream, string name) : IDisposable
{
    private readonly CaptureBytes _bytes = new(stream, name);
    private readonly long[] _frames = new long[Enum.GetValues<FrameContent>().Length];
    private FrameReader? _reader;
    private CapturedDatagram _current;
    private int _unknownLinkType;

    public string Name => name;

    public ref readonly CapturedDatagram Current => ref _current;

    /// <summary>When the current datagram was captured.</summary>
    public Timestamp Time { get; private set; }

    /// <summary>The current frame's number, counted from 1 as Wireshark does.</summary>
    public long FrameNumber { get; private set; }

    /// <summary>How many of its datagrams have been taken for MDP 3.0.</summary>
    public long Packets { get; set; }

    public bool MoveNext()
    {
        _reader ??= FrameReader.Open(_bytes);
        while (_reader.TryRead(out var frame))
        {
            var content = UdpFrames.Unwrap(frame, out _current);
            _frames[(int)content]++;
            FrameNumber++;
            if (content == FrameContent.Udp)
            {
                Time = frame.Time;
                return true;
            }

            _unknownLinkType = content == FrameContent.UnknownLink ? frame.LinkType : _unknownLinkType;
        }

        return false;
    }

    /// <summary>What the user should know, once the file has been read.</summary>
    public IEnumerable<string> Notices()
    {
        if (_reader is { IsCutShort: true })
        {
            yield return $"{name}: the file is cut short after frame {FrameNumber}; all before that was read.";
        }

        if (_frames[(int)FrameContent.UnknownLink] is > 0 and var unknown)
        {
            yield return $"{name}: link type {_unknownLinkType} is not supported (frames skipped: {unknown:N0}). "
                + "Capture from Ethernet or from \"any\".";
        }

        if (_frames[(int)FrameContent.PartOfDatagram] is > 0 and var parts)
        {
            yield return $"{name}: some frames hold only part of a datagram (skipped: {parts:N0}). Capture whole frames, as tcpdump -s 0 does.";
        }

        if (Packets == 0)
        {
            yield return $"{name}: no frame holds CME MDP 3.0 over UDP (frames: {FrameNumber:N0}, UDP: {_frames[(int)FrameContent.Udp]:N0}).";
        }
    }

    public void Dispose() => _bytes.Dispose();
}
