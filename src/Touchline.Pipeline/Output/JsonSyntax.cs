using System.Runtime.CompilerServices;
using Touchline.Engine;

namespace Touchline.Pipeline.Output;

/// <summary>One JSON object on a line.</summary>
internal struct JsonSyntax : IFieldSyntax
{
    private bool _started;
    private bool _inText;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Text(ref TextCursor line, Field field)
    {
        Number(ref line, field);
        line.Put('"');
        _inText = true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Number(ref TextCursor line, Field field)
    {
        CloseText(ref line);
        line.Put(_started ? ',' : '{');
        line.Put('"');
        line.Put(Spelling.Of(field));
        line.Put("\":"u8);
        _started = true;
    }

    public void Flags(ref TextCursor line, IndexWarnings flags)
    {
        Number(ref line, Field.Flags);
        line.Put("[\""u8);
        line.PutFlags(flags, between: "\",\""u8);
        line.Put("\"]"u8);
    }

    public void End(ref TextCursor line)
    {
        CloseText(ref line);
        line.Put("}\n"u8);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CloseText(ref TextCursor line)
    {
        if (_inText)
        {
            line.Put('"');
            _inText = false;
        }
    }
}
