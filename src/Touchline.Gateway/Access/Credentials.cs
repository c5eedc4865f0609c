using System.Security.Cryptography;
using System.Text;
using Touchline.Gateway.Configuration;

namespace Touchline.Gateway.Access;

/// <summary>
/// Checks passwords so that wrong ones cannot delay other members. One hash is computed at a time, with one queue for each name. A
/// password that has been right once is cached, and needs no slow hash again.
/// </summary>
internal sealed class Credentials(IReadOnlyList<MemberSettings> members) : IDisposable
{
    private readonly Dictionary<string, Login> _logins = members.ToDictionary(member => member.Name, member => new Login(member.Password));
    private readonly Login _nobody = new(PasswordHash.Unmatchable(members is [var first, ..] ? first.Password.Rounds : 1));
    private readonly SemaphoreSlim _core = new(1);
    private readonly byte[] _key = RandomNumberGenerator.GetBytes(32);

    public async Task<bool> AreRight(string member, string password, CancellationToken cancel)
    {
        var login = _logins.GetValueOrDefault(member, _nobody);
        var digest = HMACSHA256.HashData(_key, Encoding.UTF8.GetBytes(password));
        if (!CryptographicOperations.FixedTimeEquals(digest, login.KnownDigest)
            && !await InTurn(login.Turn, () => InTurn(_core, () => Hash(login, password), cancel), cancel))
        {
            return false;
        }

        login.KnownDigest = digest;
        return true;
    }

    public void Dispose() => _core.Dispose();

    private static Task<bool> Hash(Login login, string password) =>
        Task.Factory.StartNew(
            () => login.Password.Matches(password), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private static async Task<bool> InTurn(SemaphoreSlim turn, Func<Task<bool>> work, CancellationToken cancel)
    {
        await turn.WaitAsync(cancel);
        try
        {
            return await work();
        }
        finally
        {
            turn.Release();
        }
    }

    private sealed record Login(PasswordHash Password)
    {
        public SemaphoreSlim Turn { get; } = new(1);

        public byte[] KnownDigest { get; set; } = [];
    }
}
