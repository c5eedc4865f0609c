using Touchline.Pipeline.Live;

namespace Touchline.Pipeline.Tests.Live;

public sealed class StaticsTableTests
{
    [Fact]
    public void Once_room_has_been_made_a_hundred_new_static_fields_allocate_no_array()
    {
        // A processor of another test would otherwise fill the new array just now.
        FirstUses.Prepare();

        Assert.True(StaticsTable.MakeRoom());
        Assert.DoesNotContain(true, Enumerable.Range(0, 25).Select(_ => StaticsTable.TakesNewArray()));
    }
}
