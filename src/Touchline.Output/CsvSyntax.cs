using System.Numerics;
using System.Runtime.CompilerServices;
using Touchline.Engine;

namespace Touchline.Output;

/// <summary>A row of CSV, with the columns that the chosen types of event can fill.</summary>
internal struct CsvSyntax(EventTypes types) : IFieldSyntax
{
    private readonly uint _columns = Enum.GetValues<EventType>()
        .Where(types.Contains)
        .SelectMany(EventFields.Of)
        .Concat([Field.Type, Field.Time])
        .Aggregate(0u, (columns, field) => columns | Bit(field));

    private int _commas;

    public void WriteHeader(ref TextCursor line)
    {
        foreach (var field in Enum.GetValues<Field>())
        {
            if ((_columns & Bit(field)) != 0)
            {
                Text(ref line, field);
                line.Put(Spelling.Of(field));
            }
        }

        End(ref line);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Text(ref TextCursor line, Field field) => MoveTo(ref line, BitOperations.PopCount(_columns & (Bit(field) - 1)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Number(ref TextCursor line, Field field) => Text(ref line, field);

    public void Flags(ref TextCursor line, IndexWarnings flags)
    {
        Text(ref line, Field.Flags);
        line.PutFlags(flags, between: " "u8);
    }

    public void End(ref TextCursor line)
    {
        MoveTo(ref line, BitOperations.PopCount(_columns) - 1);
        line.Put('\n');
        _commas = 0;
    }

    private static uint Bit(Field field) => 1u << (int)field;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MoveTo(ref TextCursor line, int column)
    {
        for (; _commas < column; _commas++)
        {
            line.Put(',');
        }
    }
}
