using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using Touchline.Journal.Log;
using Touchline.Market;

namespace Touchline.Journal.Replication;

/// <summary>
/// The file <c>cluster</c> in a node's journal folder: a magic, a version, a checksum and a <see cref="NodeState"/>. It is replaced by
/// one small write, so a kill leaves the old state or the new. One process writes it at a time, and any may read it.
/// </summary>
internal sealed class NodeFile(string folder) : IDisposable
{
    private const int Version = 1, VersionAt = 8, ChecksumAt = 12, StateAt = 16;

    /// <summary>A read that overlaps a write can see parts of both, and is then repeated.</summary>
    private const int ReadAttempts = 100;

    private readonly string _path = Path.Join(folder, "cluster");
    private SafeFileHandle? _reader, _writer;

    private static ReadOnlySpan<byte> Magic => "TLCLUSTR"u8;

    private static int Size => StateAt + Unsafe.SizeOf<NodeState>();

    /// <summary>The state; null where the folder is not a cluster node's.</summary>
    /// <exception cref="InputException">The file is damaged, or of a later release.</exception>
    public NodeState? Read()
    {
        _reader ??= File.Exists(_path) ? Open(FileAccess.Read) : null;
        if (_reader is null)
        {
            return null;
        }

        Span<byte> bytes = stackalloc byte[Size];
        for (var attempt = 0; attempt < ReadAttempts; attempt++)
        {
            var length = RandomAccess.Read(_reader, bytes, 0);
            if (length == 0)
            {
                return default(NodeState);
            }

            if (bytes.StartsWith(Magic) && MemoryMarshal.Read<int>(bytes[VersionAt..]) is var version and not Version)
            {
                throw new InputException(_path, $"its version is {version}, and this release reads version {Version}", "Use the release that wrote it.");
            }

            if (length == Size && bytes.StartsWith(Magic) && MemoryMarshal.Read<uint>(bytes[ChecksumAt..]) == ChecksumOf(bytes))
            {
                return MemoryMarshal.Read<NodeState>(bytes[StateAt..]);
            }

            Thread.Sleep(1);
        }

        throw new InputException(_path, "this file is damaged", "Empty it. The node then sets its journal aside, and catches up from a snapshot.");
    }

    public void Write(in NodeState state)
    {
        Span<byte> bytes = stackalloc byte[Size];
        Magic.CopyTo(bytes);
        MemoryMarshal.Write(bytes[VersionAt..], Version);
        MemoryMarshal.Write(bytes[StateAt..], state);
        MemoryMarshal.Write(bytes[ChecksumAt..], ChecksumOf(bytes));
        RandomAccess.Write(_writer ??= Open(FileAccess.Write), bytes, 0);
    }

    public void Dispose()
    {
        _reader?.Dispose();
        _writer?.Dispose();
    }

    private static uint ChecksumOf(ReadOnlySpan<byte> bytes) => LogRecord.Checksum(uint.MaxValue, bytes[StateAt..]);

    private SafeFileHandle Open(FileAccess access) =>
        File.OpenHandle(_path, access == FileAccess.Read ? FileMode.Open : FileMode.OpenOrCreate, access, FileShare.ReadWrite | FileShare.Delete);
}
