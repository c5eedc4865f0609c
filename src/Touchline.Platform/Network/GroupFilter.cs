using System.Buffers.Binary;
using System.Net;
using System.Runtime.InteropServices;

namespace Touchline.Platform.Network;

/// <summary>A classic BPF program, which lets through what a UDP socket joined to a group would hear. It sees packets from their IP header on.</summary>
internal static class GroupFilter
{
    private const ushort LoadWord = 0x20, LoadHalf = 0x28, LoadByte = 0x30, LoadHalfAfterHeader = 0x48, MeasureHeader = 0xB1;
    private const ushort And = 0x54, JumpIfEqual = 0x15, Return = 0x06;

    /// <summary>Loads from here on give what the kernel knows about a packet.</summary>
    private const uint EtherType = 0xFFFF_F000, PacketType = EtherType + 4, VlanTag = EtherType + 44, HasVlanTag = EtherType + 48;

    private static readonly Instruction Keep = new(Return, 0, 0, uint.MaxValue), Drop = new(Return, 0, 0, 0);

    /// <param name="group">The group and port.</param>
    /// <param name="sources">The only senders to hear; any, when empty.</param>
    public static Instruction[] For(IPEndPoint group, IReadOnlyList<IPAddress> sources)
    {
        const uint ipv4 = 0x0800, udp = 17, fragmentOffset = 0x1FFF, vlanId = 0x0FFF, forAnotherHost = 3;
        return
        [
            Do(LoadHalf, EtherType), .. DropUnless(ipv4),
            Do(LoadWord, PacketType), new(JumpIfEqual, SkipIfTrue: 0, SkipIfFalse: 1, forAnotherHost), Drop,

            // A tag with VLAN 0 carries only a priority. Any other frame belongs to its VLAN's interface, where it comes without the tag.
            Do(LoadWord, HasVlanTag), new(JumpIfEqual, SkipIfTrue: 4, SkipIfFalse: 0, 0), Do(LoadWord, VlanTag), Do(And, vlanId), .. DropUnless(0),
            Do(LoadWord, 16), .. DropUnless(NumberOf(group.Address)),
            Do(LoadByte, 9), .. DropUnless(udp),
            Do(LoadHalf, 6), Do(And, fragmentOffset), .. DropUnless(0),
            Do(MeasureHeader, 0), Do(LoadHalfAfterHeader, 2), .. DropUnless((uint)group.Port),
            Do(LoadWord, 12), .. sources.SelectMany(source => KeepIf(NumberOf(source))),
            sources.Count == 0 ? Keep : Drop,
        ];
    }

    private static Instruction Do(ushort code, uint operand) => new(code, 0, 0, operand);

    private static Instruction[] DropUnless(uint value) => [new(JumpIfEqual, SkipIfTrue: 1, SkipIfFalse: 0, value), Drop];

    private static Instruction[] KeepIf(uint value) => [new(JumpIfEqual, SkipIfTrue: 0, SkipIfFalse: 1, value), Keep];

    private static uint NumberOf(IPAddress address) => BinaryPrimitives.ReadUInt32BigEndian(address.GetAddressBytes());

    /// <summary><c>struct sock_filter</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal readonly record struct Instruction(ushort Code, byte SkipIfTrue, byte SkipIfFalse, uint Operand);
}
