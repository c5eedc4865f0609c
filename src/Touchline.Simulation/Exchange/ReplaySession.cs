using System.Buffers;
using System.IO.Pipelines;
using Touchline.Feeds.Mdp.Encode;
using Touchline.Feeds.Mdp.Replay;
using Touchline.Platform.Linux;

namespace Touchline.Simulation.Exchange;

/// <summary>One connection to the replay server: a logon, one request, its packets, and a logout that says how it went.</summary>
internal sealed class ReplaySession(Stream stream, ReplaySchema schema, CancellationToken limit)
{
    private readonly PipeReader _reader = PipeReader.Create(stream);
    private readonly PipeWriter _writer = PipeWriter.Create(stream);

    public async Task Serve(ReplayLogon logon, ushort channel, Func<uint, byte[]?> find)
    {
        var session = new PacketWriter(packet => ReplayFrames.Write(_writer, packet));
        var outcome = "Logon refused: send 35=A with the right 553 and 554";
        if (await Read() is { Type: "A" } first && first.Logon == logon)
        {
            session.Login(WallClock.Now, schema);
            session.Flush();
            await _writer.FlushAsync(limit);
            outcome = Answer(await Read(), channel, find);
        }

        session.Logout(WallClock.Now, outcome, schema);
        session.Flush();
        await _writer.FlushAsync(limit);

        // Closing with the client's logout unread would reset the connection, and could discard packets still on their way.
        await Read();
    }

    private string Answer(FixRequest? request, ushort channel, Func<uint, byte[]?> find)
    {
        if (request is not { Type: "V", Channel: { } asked, First: > 0 and var first, Last: { } last } || last < first)
        {
            return "Request refused: send 35=V with 1180, 1182 and 1183";
        }

        if (asked != channel)
        {
            return $"Request refused: this is channel {channel}";
        }

        if (last - first >= FixRequests.MaxPackets)
        {
            return $"Request refused: at most {FixRequests.MaxPackets} packets";
        }

        var held = Enumerable.Range(0, (int)(last - first) + 1).Select(offset => find(first + (uint)offset)).OfType<byte[]>().ToList();
        held.ForEach(packet => ReplayFrames.Write(_writer, packet));
        return held.Count > last - first ? "Request complete" : "Some packets were never sent, or are over 24 hours old";
    }

    /// <summary>The next message; null when it is malformed or too long, or the client has hung up.</summary>
    private async Task<FixRequest?> Read()
    {
        while (true)
        {
            var read = await _reader.ReadAsync(limit);
            var bytes = read.Buffer.Slice(0, Math.Min(read.Buffer.Length, FixRequests.MaxLength)).ToArray();
            if (FixRequest.Measure(bytes) is > 0 and var length)
            {
                _reader.AdvanceTo(read.Buffer.GetPosition(length));
                return FixRequest.Parse(bytes.AsSpan(0, length));
            }

            var isOver = read.IsCompleted || bytes.Length == FixRequests.MaxLength;
            _reader.AdvanceTo(isOver ? read.Buffer.End : read.Buffer.Start, read.Buffer.End);
            if (isOver)
            {
                return null;
            }
        }
    }
}
