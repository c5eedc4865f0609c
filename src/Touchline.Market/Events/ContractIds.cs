using System.Text;
using Touchline.Engine;

namespace Touchline.Market.Events;

/// <summary>Spells a contract's id from its terms: underlying, kind, expiry, levels and, from the second on, its issue.</summary>
internal static class ContractIds
{
    public const int MaxLength = 112;

    public static string Format(Symbol underlying, in Contract contract)
    {
        Span<byte> id = stackalloc byte[MaxLength];
        return Encoding.UTF8.GetString(id[..Write(id, underlying, contract)]);
    }

    public static int Write(Span<byte> destination, in Symbol underlying, in Contract contract)
    {
        var length = 0;
        foreach (var character in underlying.Utf8)
        {
            if (character != '/')
            {
                destination[length++] = character;
            }
        }

        var kind = contract.Kind switch
        {
            ContractKind.TouchBracket => "-TB-"u8,
            ContractKind.CallSpread => "-CS-"u8,
            _ => "-BIN-"u8,
        };
        kind.CopyTo(destination[length..]);
        length += kind.Length;
        length += WriteExpiry(destination[length..], contract.Expires);

        destination[length++] = (byte)'-';
        length += contract.Floor.Write(destination[length..], contract.Decimals);
        if (contract.Kind != ContractKind.Binary)
        {
            destination[length++] = (byte)'-';
            length += contract.Ceiling.Write(destination[length..], contract.Decimals);
        }

        if (contract.Issue > 1)
        {
            destination[length++] = (byte)'-';
            destination[length++] = (byte)'n';
            length += Digits.Write(destination[length..], (ulong)contract.Issue);
        }

        return length;
    }

    /// <summary>ISO 8601's basic form, with seconds only where there are any.</summary>
    private static int WriteExpiry(Span<byte> destination, Timestamp expires)
    {
        Span<byte> iso = stackalloc byte[Timestamp.MaxLength];
        IsoTime.Write(iso, expires);
        var length = 0;
        foreach (var character in iso[..(expires.UnixSeconds % 60 == 0 ? 16 : 19)])
        {
            if (character is not ((byte)'-' or (byte)':'))
            {
                destination[length++] = character;
            }
        }

        destination[length] = (byte)'Z';
        return length + 1;
    }
}
