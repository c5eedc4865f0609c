using System.Globalization;
using Touchline.Fuzz;

namespace Touchline.Cli.Tests.Fuzz;

/// <summary>Gives every fuzz target seeded changes to its good inputs. TOUCHLINE_MUTATIONS sets how many.</summary>
public sealed class MutationTests
{
    private const long MostBytesAllocated = 128 << 20;

    private static readonly int Mutations = int.Parse(Environment.GetEnvironmentVariable("TOUCHLINE_MUTATIONS") ?? "2000", CultureInfo.InvariantCulture);

    public static TheoryData<string> Names => [.. Target.All.Select(target => target.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Changed_input_is_read_or_refused_in_bounded_memory(string name)
    {
        var target = Target.Named(name);
        var seeds = target.Seeds().ToArray();
        Assert.All(seeds, seed => Assert.Null(target.Run(seed)));

        for (var seed = 0; seed < Mutations / target.Cost; seed++)
        {
            var bytes = Mutate(seeds[seed % seeds.Length], new Random(seed));
            var before = Heap.AllocatedByThisThread();
            var fault = Record.Exception(() => target.Run(bytes));
            var allocated = Heap.AllocatedByThisThread() - before;
            if (fault is not null || allocated > MostBytesAllocated)
            {
                Assert.Fail($"Seed {seed} allocated {allocated:N0} bytes on {Convert.ToBase64String(bytes)}\n{fault}");
            }
        }
    }

    private static byte[] Mutate(byte[] bytes, Random random)
    {
        for (var changes = 1 + random.Next(4); changes > 0 && bytes.Length > 0; changes--)
        {
            var (at, from) = (random.Next(bytes.Length), random.Next(bytes.Length));
            var (end, piece) = (Math.Min(bytes.Length, at + 1 + random.Next(8)), bytes[from..Math.Min(bytes.Length, from + random.Next(40))]);
            bytes = random.Next(12) switch
            {
                0 => bytes[..at],
                1 => [.. bytes[..at], .. bytes[end..]],
                2 => [.. bytes[..at], .. piece, .. bytes[at..]],
                3 or 4 => [.. bytes[..at], .. Enumerable.Repeat(random.GetItems<byte>([0, 0x7F, 0x80, 0xFF, (byte)'9'], 1)[0], end - at), .. bytes[end..]],
                5 or 6 => [.. bytes[..at], bytes[from], .. bytes[(at + 1)..]],
                _ => [.. bytes[..at], (byte)(bytes[at] ^ (1 << random.Next(8))), .. bytes[(at + 1)..]],
            };
        }

        return bytes;
    }
}
