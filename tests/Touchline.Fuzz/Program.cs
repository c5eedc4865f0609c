using SharpFuzz;

namespace Touchline.Fuzz;

internal static class Program
{
    private static int Main(string[] arguments)
    {
        switch (arguments)
        {
            case ["list"]:
                Target.All.ToList().ForEach(target => Console.WriteLine(target.Name));
                return 0;
            case ["seed", var name, var folder]:
                foreach (var (index, seed) in Target.Named(name).Seeds().Index())
                {
                    File.WriteAllBytes(Path.Combine(folder, $"seed-{index}"), seed);
                }

                return 0;
            case ["run", var name, .. var files]:
                Array.ForEach(files, file => Target.Named(name).Run(File.ReadAllBytes(file)));
                return 0;
            case ["afl", var name]:
                Fuzzer.OutOfProcess.Run(stream => Target.Named(name).Run(ReadAll(stream)));
                return 0;
            default:
                Console.Error.WriteLine("Usage: Touchline.Fuzz list | seed TARGET FOLDER | run TARGET FILE... | afl TARGET");
                return 2;
        }
    }

    private static byte[] ReadAll(Stream stream)
    {
        using var bytes = new MemoryStream();
        stream.CopyTo(bytes);
        return bytes.ToArray();
    }
}
