using System.Runtime.InteropServices;
using Touchline.Engine.Control;
using Touchline.Market;

namespace Touchline.Journal.Control;

/// <summary>Decisions that a running processor is asked to apply.</summary>
/// <param name="Id">Ties the reply to it.</param>
/// <param name="Expires">After this it is refused, since whoever asked has stopped waiting.</param>
/// <param name="Decisions">In order.</param>
internal sealed record ControlRequest(long Id, Timestamp Expires, IReadOnlyList<Decision> Decisions);

/// <summary>What came of a request.</summary>
/// <param name="Id">The request's.</param>
/// <param name="Events">The <c>seq</c> of each event that its decisions made.</param>
/// <param name="Failure">Why it was not applied in full; empty where it was.</param>
internal sealed record ControlReply(long Id, IReadOnlyList<long> Events, string Failure);

/// <summary>
/// The files through which <c>touchline control</c> reaches a running processor. Only the journal's owner can write in their folder,
/// so the kernel does the checking. Each file appears whole, by a rename.
/// </summary>
internal sealed class ControlFiles(string journal)
{
    private const int Version = 1;

    private const UnixFileMode OwnerWrites = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
        | UnixFileMode.GroupRead | UnixFileMode.GroupExecute | UnixFileMode.OtherRead | UnixFileMode.OtherExecute;

    private readonly string _folder = Path.Join(journal, "control");

    /// <summary>Held by one client at a time.</summary>
    public string Lock => Path.Join(_folder, "lock");

    public string Request => Path.Join(_folder, "request");

    public string Reply => Path.Join(_folder, "reply");

    public void CreateFolder()
    {
        if (OperatingSystem.IsLinux())
        {
            Directory.CreateDirectory(_folder, OwnerWrites).UnixFileMode = OwnerWrites;
        }
    }

    public void Put(ControlRequest request) => Put(Request, request.Id, writer =>
    {
        writer.Write(request.Expires.UnixNanos);
        writer.Write(MemoryMarshal.AsBytes(request.Decisions.SelectMany(decision => decision.ToInputs()).ToArray().AsSpan()));
    });

    public void Put(ControlReply reply) => Put(Reply, reply.Id, writer =>
    {
        writer.Write(reply.Failure);
        writer.Write(MemoryMarshal.AsBytes(reply.Events.ToArray().AsSpan()));
    });

    /// <summary>Removes the request and returns it; null where there is none. If the client and the processor both try, one gets it.</summary>
    public ControlRequest? TakeRequest() => Take(Request, (id, reader) =>
    {
        var (expires, text) = (new Timestamp(reader.ReadInt64()), new DecisionText());
        return new ControlRequest(id, expires, [.. Rest<Input>(reader).Select(input => text.Read(input)).OfType<Decision>()]);
    });

    public ControlReply? TakeReply() => Take(Reply, (id, reader) => new ControlReply(id, Failure: reader.ReadString(), Events: Rest<long>(reader)));

    private static T[] Rest<T>(BinaryReader reader)
        where T : unmanaged => [.. MemoryMarshal.Cast<byte, T>(reader.ReadBytes((int)(reader.BaseStream.Length - reader.BaseStream.Position)))];

    private static void Put(string path, long id, Action<BinaryWriter> write)
    {
        var draft = $"{path}.draft";
        using (var writer = new BinaryWriter(File.Create(draft)))
        {
            writer.Write(Version);
            writer.Write(id);
            write(writer);
        }

        File.Move(draft, path, overwrite: true);
    }

    private static T? Take<T>(string path, Func<long, BinaryReader, T> read)
        where T : class
    {
        var taken = $"{path}.taken-{Environment.ProcessId}-{Environment.CurrentManagedThreadId}";
        try
        {
            File.Move(path, taken, overwrite: true);
        }
        catch (FileNotFoundException)
        {
            return null;
        }

        using var reader = new BinaryReader(File.OpenRead(taken));
        File.Delete(taken);
        return reader.ReadInt32() is var version && version == Version
            ? read(reader.ReadInt64(), reader)
            : throw new IOException($"{path} is of version {version}, and this release reads version {Version}. Use the processor's own release.");
    }
}
