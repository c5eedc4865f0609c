using System.Runtime.InteropServices;
using Touchline.Platform.Linux;

namespace Touchline.Platform.Network.Xdp;

/// <summary>
/// An <see cref="XdpFilter"/> attached to an interface. A BPF link holds it there, and the kernel removes a link when its descriptor
/// closes, so the program is detached however the process ends.
/// </summary>
internal sealed unsafe class XdpProgram : IDisposable
{
    private const int MaxGroups = 256;
    private const int CreateMap = 0, UpdateMap = 2, LoadProgram = 5, CreateLink = 28, UpdateLink = 29;

    private readonly List<XdpGroup> _groups = [];
    private readonly KernelHandles _handles = new();
    private readonly int _sockets, _link;

    public XdpProgram(string interfaceName, int interfaceIndex)
    {
        const int socketMap = 17, xdp = 37, generic = 2, busy = 16, exists = 17;
        try
        {
            _sockets = _handles.Own(Call(CreateMap, socketMap, sizeof(int), sizeof(int), MaxGroups * XdpFilter.MaxQueues), "make an XDP map");
            using var loaded = new KernelHandles();
            var program = Load(loaded);

            // A driver may refuse a program, as many do with jumbo frames. The kernel can still run it, a little later in the packet's path.
            var link = Call(CreateLink, program, interfaceIndex, xdp);
            IsRefusedByDriver = link < 0;
            link = IsRefusedByDriver && Libc.Errno is not (busy or exists) ? Call(CreateLink, program, interfaceIndex, xdp, generic) : link;
            _link = link < 0 && Libc.Errno is busy or exists
                ? throw new IOException($"{interfaceName} has an XDP program already, and can have only one. Stop its owner, or use --receive ring.")
                : _handles.Own(link, $"attach an XDP program to {interfaceName}");
        }
        catch (IOException)
        {
            Dispose();
            throw;
        }
    }

    public bool IsRefusedByDriver { get; }

    /// <summary>Starts to hand a group's packets to its sockets, which are in the order of the interface's receive queues.</summary>
    public void Add(XdpGroup group, IEnumerable<int> sockets)
    {
        if (_groups.Count == MaxGroups)
        {
            throw new IOException($"XDP takes at most {MaxGroups} groups on an interface.");
        }

        foreach (var (queue, socket) in sockets.Index())
        {
            int slot = (_groups.Count * XdpFilter.MaxQueues) + queue, value = socket;
            KernelHandles.Check(Call(UpdateMap, [_sockets, 0, .. Halves(&slot), .. Halves(&value)]), "fill an XDP map");
        }

        _groups.Add(group);
        using var loaded = new KernelHandles();
        KernelHandles.Check(Call(UpdateLink, _link, Load(loaded)), "replace an XDP program");
    }

    public void Dispose() => _handles.Dispose();

    /// <summary>The fields are the 32-bit words of <c>union bpf_attr</c>; the kernel takes those left out as zero.</summary>
    private static int Call(int command, params ReadOnlySpan<int> fields) =>
        (int)Libc.SystemCall(RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? 280 : 321, command, fields, fields.Length * sizeof(int));

    private static int[] Halves(void* address) => [(int)(long)address, (int)((long)address >> 32)];

    private int Load(KernelHandles owner)
    {
        const int xdp = 6;
        var code = XdpFilter.For(_groups, _sockets);
        fixed (void* first = code, licence = "MIT\0"u8)
        {
            return owner.Own(Call(LoadProgram, [xdp, code.Length, .. Halves(first), .. Halves(licence)]), "load an XDP program");
        }
    }
}
