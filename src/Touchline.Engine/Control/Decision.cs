using System.Text;
using Touchline.Engine.Storage;
using Touchline.Market;

namespace Touchline.Engine.Control;

/// <summary>An operator's decision or a change of rules, with who made it and why. It reaches the engine and the journal as a run of inputs.</summary>
/// <param name="Kind">What it does.</param>
/// <param name="By">Who made it.</param>
/// <param name="Reason">Why.</param>
/// <param name="MadeAt">When, by the host's clock.</param>
internal sealed record Decision(DecisionKind Kind, string By, string Reason, Timestamp MadeAt)
{
    /// <summary>The most characters in <see cref="By"/> or <see cref="Reason"/> that an operator may give.</summary>
    public const int MaxNoteLength = 1000;

    private const int TextVersion = 1;

    /// <summary>This process's user, and the person behind it where sudo names one.</summary>
    public static string CurrentUser =>
        Environment.GetEnvironmentVariable("SUDO_USER") is { Length: > 0 } person ? $"{person} as {Environment.UserName}" : Environment.UserName;

    /// <summary>The underlying that is halted or resumed, or whose contract is decided.</summary>
    public Symbol Underlying { get; init; }

    public string ContractId { get; init; } = "";

    /// <summary>What a contract is settled at.</summary>
    public Price Value { get; init; }

    /// <inheritdoc cref="DecisionFields.AuditedThrough"/>
    public Timestamp AuditedThrough { get; init; }

    /// <summary>In a change of rules, the new setup as it is stored.</summary>
    public ReadOnlyMemory<byte> Setup { get; init; }

    /// <summary>The exchange's time when it was made; the default before the first tick.</summary>
    public Timestamp Time { get; init; }

    /// <summary>Reads a decision from its last input, and from the text of those before.</summary>
    /// <exception cref="InvalidDataException">It is of a later version.</exception>
    public static Decision Read(in Input input, ReadOnlySpan<byte> text)
    {
        var fields = Check(input.Decision);
        var subject = text[..fields.SubjectLength];
        using var note = new BinaryReader(new MemoryStream(text[fields.SubjectLength..].ToArray()));
        var decision = new Decision(fields.Kind, note.ReadString(), note.ReadString(), new Timestamp(note.ReadInt64())) { Time = input.Time };
        return fields.Kind == DecisionKind.Rules ? decision with { Setup = subject.ToArray() } : decision with
        {
            Underlying = UnderlyingIn(subject),
            ContractId = Encoding.UTF8.GetString(ContractIdIn(subject)),
            Value = fields.Value,
            AuditedThrough = fields.AuditedThrough,
        };
    }

    /// <exception cref="InvalidDataException">The decision is of a later version.</exception>
    public static DecisionFields Check(DecisionFields fields) => fields is { TextVersion: TextVersion, Kind: >= DecisionKind.Rules and <= DecisionKind.Clear }
        ? fields
        : throw new InvalidDataException($"A decision of kind {(int)fields.Kind}, version {fields.TextVersion}, was made by a later release.");

    public static Symbol UnderlyingIn(ReadOnlySpan<byte> subject) => Symbol.TryCreate(subject[..Symbol.MaxLength], out var name) ? name : default;

    public static ReadOnlySpan<byte> ContractIdIn(ReadOnlySpan<byte> subject) => subject[Symbol.MaxLength..];

    public Input[] ToInputs()
    {
        var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        if (Kind == DecisionKind.Rules)
        {
            writer.Write(Setup.Span);
        }
        else
        {
            writer.Write(Underlying);
            writer.Write(Encoding.UTF8.GetBytes(ContractId));
        }

        var subjectLength = (int)bytes.Length;
        writer.Write(By);
        writer.Write(Reason);
        writer.Write(MadeAt);
        var text = bytes.ToArray();
        return
        [
            .. Enumerable.Range(0, (text.Length + Input.TextSize - 1) / Input.TextSize).Select(part => new Input(text, part * Input.TextSize)),
            new Input(new DecisionFields(Value, AuditedThrough, Kind, subjectLength, text.Length, TextVersion), Time),
        ];
    }
}
