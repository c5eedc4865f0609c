using System.Runtime.CompilerServices;
using Touchline.Engine;

namespace Touchline.Output;

/// <summary>One JSON object on a line, which starts where its cursor does.</summary>
internal struct JsonSyntax : IFieldSyntax
{
    private bool _inText;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Text(ref TextCursor line, Field field)
    {
        CloseText(ref line);
        line.Put(Spelling.KeyOf(field));
        _inText = true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Number(ref TextCursor line, Field field)
    {
        CloseText(ref line);
        line.Put(Spelling.KeyOf(field));
        line.Unput();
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

        // Every key starts with a comma, so the first one's becomes the brace.
        line.Overwrite(0, '{');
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
