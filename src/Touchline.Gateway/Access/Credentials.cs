using System.Security.Cryptography;
using System.Text;

namespace Touchline.Gateway.Access;

/// <summary>
/// Checks passwords without letting wrong ones hold other members up. Hashing takes one core at most, where each name waits its turn. A
/// password that has been right once is known at once from then on.
/// </summary>
internal sealed class Credentials(IReadOnlyList<MemberSettings> members) : IDisposable
{
    private readonly Dictionary<string, Door> _doors = members.ToDictionary(member => member.Name, member => new Door(member.Password));
    private readonly Door _nobody = new(PasswordHash.Unmatchable(members is [var first, ..] ? first.Password.Rounds : 1));
    private readonly SemaphoreSlim _core = new(1);
    private readonly byte[] _key = RandomNumberGenerator.GetBytes(32);

    public async Task<bool> AreRight(string member, string password, CancellationToken cancel)
    {
        var door = _doors.GetValueOrDefault(member, _nobody);
        var digest = HMACSHA256.HashData(_key, Encoding.UTF8.GetBytes(password));
        if (!CryptographicOperations.FixedTimeEquals(digest, door.KnownDigest)
            && !await InTurn(door.Turn, () => InTurn(_core, () => Hash(door, password), cancel), cancel))
        {
            return false;
        }

        door.KnownDigest = digest;
        return true;
    }

    public void Dispose() => _core.Dispose();

    private static Task<bool> Hash(Door door, string password) =>
        Task.Factory.StartNew(
            () => door.Password.Matches(password), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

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

    private sealed record Door(PasswordHash Password)
    {
        public SemaphoreSlim Turn { get; } = new(1);

        public byte[] KnownDigest { get; set; } = [];
    }
}
