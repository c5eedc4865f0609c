using Touchline.Pipeline.Live;

namespace Touchline.Pipeline.Tests.Live;

public sealed class DisposalStackTests
{
    [Fact]
    public void A_part_that_fails_to_close_leaves_no_other_open_and_the_first_failure_is_thrown()
    {
        var (stack, closed) = (new DisposalStack(), new List<string>());
        Array.ForEach(["socket", "failing journal", "failing log", "control"], name => stack.Push(new Part(name, closed)));

        Assert.Equal("failing log", Assert.Throws<IOException>(stack.Dispose).Message);
        stack.Dispose();

        Assert.Equal(["control", "failing log", "failing journal", "socket"], closed);
    }

    private sealed class Part(string name, List<string> closed) : IDisposable
    {
        public void Dispose()
        {
            closed.Add(name);
            _ = name.StartsWith("failing", StringComparison.Ordinal) ? Fail() : 0;
        }

        private int Fail() => throw new IOException(name);
    }
}
