using System.Net;
using static Touchline.Platform.Network.Xdp.BpfAssembler;

namespace Touchline.Platform.Network.Xdp;

/// <summary>A multicast group and port, and the only senders to hear it from; any, when there are none.</summary>
internal sealed record XdpGroup(IPEndPoint Address, IReadOnlyList<IPAddress> Sources);

/// <summary>
/// The XDP program: it hands each group's packets to that group's socket, and passes all other traffic to the kernel untouched.
/// AF_XDP has no timestamps, so the program writes the monotonic clock over the Ethernet addresses of each packet that it takes.
/// </summary>
internal static class XdpFilter
{
    /// <summary>The socket for a group and a receive queue is in slot <c>group * MaxQueues + queue</c> of the map.</summary>
    public const int MaxQueues = 16;

    public const short StampAt = 4, EtherTypeAt = 12;
    public const int EthernetHeader = 14, VlanTag = 4, Ipv4 = 0x0800;

    // The registers. From Context on, they survive a call.
    private const int Result = 0, Source = 1, Cursor = 2, End = 3, Scratch = 4, Field = 5, Context = 6, Frame = 7, Slot = 8, Destination = 9;

    private const int IpHeader = 20, UdpHeader = 8, Pass = 2;
    private const string NotOurs = "not ours", Ours = "ours";

    public static Instruction[] For(IReadOnlyList<XdpGroup> groups, int socketMap)
    {
        var code = new BpfAssembler();
        if (groups.Count > 0)
        {
            SkipPriorityTag(code);
            ReadAddressesAndPort(code);
            Match(code, groups);
            Redirect(code, socketMap);
        }

        code.Label(NotOurs);
        code.Set(Result, Pass);
        code.Exit();
        return code.Finish();
    }

    /// <summary>A tag with VLAN 0 carries only a priority, and a socket hears its frame. Any other belongs to that VLAN's interface.</summary>
    private static void SkipPriorityTag(BpfAssembler code)
    {
        const int customerTag = 0x8100, serviceTag = 0x88A8, vlanId = 0x0FFF;
        code.Copy(Context, 1);
        code.Load(Frame, Width.Word, Context, 0);
        code.Load(End, Width.Word, Context, 4);
        code.Copy(Cursor, Frame);
        Require(code, EthernetHeader + VlanTag + IpHeader);
        code.Load(Field, Width.Half, Cursor, EtherTypeAt);
        code.JumpIfEqual(Field, OnWire(Ipv4), "ip");
        code.JumpIfEqual(Field, OnWire(customerTag), "tagged");
        code.JumpUnlessEqual(Field, OnWire(serviceTag), NotOurs);
        code.Label("tagged");
        RequireClear(code, EthernetHeader, vlanId);
        code.Add(Cursor, VlanTag);
        code.Load(Field, Width.Half, Cursor, EtherTypeAt);
        code.JumpUnlessEqual(Field, OnWire(Ipv4), NotOurs);
        code.Label("ip");
        code.Add(Cursor, EthernetHeader);
    }

    /// <summary>Leaves the UDP port in <see cref="Field"/>.</summary>
    private static void ReadAddressesAndPort(BpfAssembler code)
    {
        const int udp = 17, fragmentOffset = 0x1FFF;
        code.Load(Field, Width.Byte, Cursor, 9);
        code.JumpUnlessEqual(Field, udp, NotOurs);
        RequireClear(code, 6, fragmentOffset);
        code.Load(Source, Width.Word, Cursor, 12);
        code.Load(Destination, Width.Word, Cursor, 16);

        // IP options are skipped a word at a time, because adding a variable to a pointer would need CAP_PERFMON too.
        code.Load(Field, Width.Byte, Cursor, 0);
        code.And(Field, 0xF);
        for (var words = IpHeader / 4; words < 0xF; words++)
        {
            code.JumpIfEqual(Field, words, "udp");
            code.Add(Cursor, 4);
        }

        code.Label("udp");
        Require(code, IpHeader + UdpHeader);
        code.Load(Field, Width.Half, Cursor, IpHeader + 2);
    }

    private static void Match(BpfAssembler code, IReadOnlyList<XdpGroup> groups)
    {
        foreach (var (number, (address, sources)) in groups.Index())
        {
            var next = $"after group {number}";
            code.JumpUnlessEqual(Destination, OnWire(address.Address), next);
            code.JumpUnlessEqual(Field, OnWire(address.Port), next);
            code.Set(Slot, number * MaxQueues);
            foreach (var source in sources)
            {
                code.JumpIfEqual(Source, OnWire(source), Ours);
            }

            code.Jump(sources.Count == 0 ? Ours : NotOurs);
            code.Label(next);
        }

        code.Jump(NotOurs);
    }

    private static void Redirect(BpfAssembler code, int socketMap)
    {
        const int monotonicNanos = 5, redirectByMap = 51;
        const short receiveQueue = 16;
        code.Label(Ours);
        code.Call(monotonicNanos);
        code.Store(Frame, StampAt, Width.Double, Result);
        code.SetToMap(1, socketMap);
        code.Load(2, Width.Word, Context, receiveQueue);
        code.AddRegister(2, Slot);
        code.Set(3, Pass);
        code.Call(redirectByMap);
        code.Exit();
    }

    /// <summary>Goes on only if the frame has this many bytes from the cursor.</summary>
    private static void Require(BpfAssembler code, int bytes)
    {
        code.Copy(Scratch, Cursor);
        code.Add(Scratch, bytes);
        code.JumpIfAbove(Scratch, End, NotOurs);
    }

    /// <summary>Goes on only if these bits of a 16-bit field are zero.</summary>
    private static void RequireClear(BpfAssembler code, short offset, int bits)
    {
        code.Load(Field, Width.Half, Cursor, offset);
        code.And(Field, OnWire(bits));
        code.JumpUnlessEqual(Field, 0, NotOurs);
    }

    private static int OnWire(int half) => (ushort)IPAddress.HostToNetworkOrder((short)half);

    private static int OnWire(IPAddress address) => BitConverter.ToInt32(address.GetAddressBytes());
}
