using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using Touchline.Platform.Linux;

namespace Touchline.Platform.Network.Xdp;

/// <summary>What the groups on one interface share: its XDP program and its receive queues. Each disposes it, and the last releases them.</summary>
internal sealed class XdpInterface : IDisposable
{
    private readonly KernelHandles _handles = new();
    private int _users = 1;

    /// <param name="name">The interface's name.</param>
    /// <param name="index">Its number.</param>
    /// <param name="bufferBytes">The memory for each receive queue, which is rounded down to a power of two.</param>
    public XdpInterface(string name, int index, int bufferBytes)
    {
        Program = new XdpProgram(name, index);
        try
        {
            var frames = 1 << BitOperations.Log2((uint)Math.Max(bufferBytes, Environment.SystemPageSize) / XdpQueue.FrameBytes);
            Queues = [.. Enumerable.Range(0, CountQueues(name)).Select(queue => new XdpQueue(_handles, index, queue, frames, Program.IsRefusedByDriver))];
        }
        catch (IOException)
        {
            Dispose();
            throw;
        }

        Index = index;
    }

    public int Index { get; }

    public XdpProgram Program { get; }

    public XdpQueue[] Queues { get; }

    public string Mode => Array.TrueForAll(Queues, queue => queue.IsZeroCopy) ? "with zero copy" : "copying each packet";

    public XdpInterface Share()
    {
        _users++;
        return this;
    }

    public void Dispose()
    {
        if (--_users == 0)
        {
            Program.Dispose();
            _handles.Dispose();
        }
    }

    /// <summary>Asks as <c>ethtool --show-channels</c> does. A driver that cannot say has one queue.</summary>
    private unsafe int CountQueues(string name)
    {
        const int internet = 2, datagramsClosedOnExec = 2 | 0x80000, ethtool = 0x8946, getChannels = 0x3C, receiveOnly = 5, combined = 8;
        var channels = stackalloc int[9] { getChannels, 0, 0, 0, 0, 0, 0, 0, 0 };
        var request = new byte[40];
        Encoding.UTF8.GetBytes(name, request.AsSpan(0, 15));
        MemoryMarshal.Write(request.AsSpan(16), (long)channels);
        var socket = _handles.Own(Libc.Socket(internet, datagramsClosedOnExec, 0), $"count the queues of {name}");
        var count = Libc.ControlDevice(socket, ethtool, request) < 0 ? 1 : Math.Max(1, channels[receiveOnly] + channels[combined]);
        return count <= XdpFilter.MaxQueues
            ? count
            : throw new IOException($"{name} has {count} receive queues, and XDP reads at most {XdpFilter.MaxQueues}. Run: ethtool -L {name} combined 1");
    }
}
