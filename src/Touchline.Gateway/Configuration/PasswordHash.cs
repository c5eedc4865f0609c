using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Touchline.Gateway.Configuration;

/// <summary>A password as it is stored: <c>pbkdf2-sha256$ROUNDS$SALT$HASH</c>, with the last two in base 64.</summary>
internal sealed class PasswordHash
{
    public const int DefaultRounds = 600_000;
    public const int LongestPassword = 256;

    private const string Scheme = "pbkdf2-sha256";
    private const int MostRounds = 10_000_000, SaltLength = 16, HashLength = 32;

    private readonly byte[] _salt, _hash;

    private PasswordHash(int rounds, byte[] salt, byte[] hash) => (Rounds, _salt, _hash) = (rounds, salt, hash);

    public int Rounds { get; }

    public static PasswordHash Of(string password, int rounds = DefaultRounds)
    {
        var salt = RandomNumberGenerator.GetBytes(SaltLength);
        return new(rounds, salt, Derive(password, salt, rounds));
    }

    /// <summary>A hash that takes as long to check as a real one, and that no password matches.</summary>
    public static PasswordHash Unmatchable(int rounds) =>
        new(rounds, RandomNumberGenerator.GetBytes(SaltLength), RandomNumberGenerator.GetBytes(HashLength));

    /// <summary>Null where the text is no such hash.</summary>
    public static PasswordHash? Parse(string text)
    {
        var (salt, hash) = (new byte[text.Length], new byte[HashLength]);
        return text.Split('$') is [Scheme, var count, var saltText, var hashText]
            && int.TryParse(count, NumberStyles.None, CultureInfo.InvariantCulture, out var rounds) && rounds is > 0 and <= MostRounds
            && Convert.TryFromBase64String(saltText, salt, out var saltLength)
            && Convert.TryFromBase64String(hashText, hash, out var hashLength) && hashLength == HashLength
                ? new(rounds, salt[..saltLength], hash)
                : null;
    }

    public bool Matches(string password) => CryptographicOperations.FixedTimeEquals(Derive(password, _salt, Rounds), _hash);

    public override string ToString() => $"{Scheme}${Rounds}${Convert.ToBase64String(_salt)}${Convert.ToBase64String(_hash)}";

    private static byte[] Derive(string password, byte[] salt, int rounds) =>
        Rfc2898DeriveBytes.Pbkdf2(Encoding.UTF8.GetBytes(password), salt, rounds, HashAlgorithmName.SHA256, HashLength);
}
