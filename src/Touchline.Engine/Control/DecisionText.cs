using Touchline.Engine.Storage;
using Touchline.Market;

namespace Touchline.Engine.Control;

/// <summary>Joins the parts of a decision's text. A text that a kill cut short is dropped when the next one starts.</summary>
internal sealed class DecisionText
{
    private readonly NativeList<byte> _bytes = new();

    public void Append(in Input part)
    {
        var start = part.Sequence == _bytes.Count ? _bytes.Count : 0;
        _bytes.Resize(part.Sequence == start ? start + Input.TextSize : 0);
        if (_bytes.Count > 0)
        {
            part.Text.CopyTo(_bytes.Items[start..]);
        }
    }

    /// <summary>Gives a decision's text, which is valid until the next part comes. It fails where some of the text is missing.</summary>
    public bool TryTake(in DecisionFields decision, out ReadOnlySpan<byte> text)
    {
        var isWhole = decision.TextLength > 0 && decision.TextLength <= _bytes.Count;
        text = isWhole ? _bytes.Items[..decision.TextLength] : default;
        _bytes.Resize(0);
        return isWhole;
    }

    /// <summary>Takes any input, and returns the decision that it completes; otherwise null.</summary>
    public Decision? Read(in Input input)
    {
        if (input.Kind == InputKind.Text)
        {
            Append(input);
        }

        var decision = input.Kind == InputKind.Decision && TryTake(input.Decision, out var text) ? Decision.Read(input, text) : null;
        GC.KeepAlive(this);
        return decision;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_bytes.Count);
        writer.Write(_bytes.Items);
    }

    public void Load(SnapshotReader reader)
    {
        _bytes.Resize(reader.Version > 1 ? reader.ReadCount() : 0);
        reader.ReadExactly(_bytes.Items);
    }
}
