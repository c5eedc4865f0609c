using System.Runtime.InteropServices;

namespace Touchline.Platform.Network.Xdp;

/// <summary>Writes an eBPF program (RFC 9669), with forward jumps to named labels. Registers are numbered from 0 to 10.</summary>
internal sealed class BpfAssembler
{
    private readonly List<Instruction> _code = [];
    private readonly List<(int At, string Label)> _jumps = [];
    private readonly Dictionary<string, int> _labels = [];

    /// <summary>The size bits of a load or a store.</summary>
    public enum Width : byte
    {
        Word = 0x00,
        Half = 0x08,
        Byte = 0x10,
        Double = 0x18,
    }

    public void Load(int to, Width width, int from, short offset) => Put(0x61 | (int)width, to, from, offset);

    public void Store(int to, short offset, Width width, int from) => Put(0x63 | (int)width, to, from, offset);

    public void Copy(int to, int from) => Put(0xBF, to, from);

    public void Set(int register, int value) => Put(0xB7, register, value: value);

    public void Add(int register, int value) => Put(0x07, register, value: value);

    public void AddRegister(int to, int from) => Put(0x0F, to, from);

    public void And(int register, int value) => Put(0x57, register, value: value);

    /// <summary>Loads the map that a descriptor stands for. The instruction takes two slots.</summary>
    public void SetToMap(int register, int descriptor)
    {
        Put(0x18, register, source: 1, value: descriptor);
        Put(0, 0);
    }

    public void Jump(string label) => Branch(0x05, 0, 0, 0, label);

    /// <summary>Compares the low 32 bits.</summary>
    public void JumpIfEqual(int register, int value, string label) => Branch(0x16, register, 0, value, label);

    /// <summary>Compares the low 32 bits.</summary>
    public void JumpUnlessEqual(int register, int value, string label) => Branch(0x56, register, 0, value, label);

    public void JumpIfAbove(int register, int other, string label) => Branch(0x2D, register, other, 0, label);

    /// <summary>Calls a helper of the kernel, which takes registers 1 to 5, overwrites them, and returns in register 0.</summary>
    public void Call(int helper) => Put(0x85, 0, value: helper);

    public void Exit() => Put(0x95, 0);

    public void Label(string name) => _labels.Add(name, _code.Count);

    public Instruction[] Finish()
    {
        foreach (var (at, label) in _jumps)
        {
            _code[at] = _code[at] with { Offset = checked((short)(_labels[label] - at - 1)) };
        }

        return [.. _code];
    }

    private void Branch(int code, int register, int other, int value, string label)
    {
        _jumps.Add((_code.Count, label));
        Put(code, register, other, 0, value);
    }

    private void Put(int code, int destination, int source = 0, short offset = 0, int value = 0) =>
        _code.Add(new Instruction((byte)code, (byte)((source << 4) | destination), offset, value));

    /// <summary><c>struct bpf_insn</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal readonly record struct Instruction(byte Code, byte Registers, short Offset, int Value);
}
