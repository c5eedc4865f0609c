namespace Touchline.Market.Tests;

public sealed class WordsTests
{
    [Theory]
    [InlineData("replya", "Did you mean replay?")]
    [InlineData("REPLAY", "Did you mean replay?")]
    [InlineData("reply", "Did you mean replay?")]
    [InlineData("reay", "Did you mean relay?")]
    [InlineData("settle", null)]
    public void A_near_name_is_suggested_and_a_far_one_is_not(string typed, string? suggestion) =>
        Assert.Equal(suggestion, Suggestions.DidYouMean(typed, ["relay", "replay", "run"]));

    [Fact]
    public void An_enum_is_spelled_in_hyphenated_words()
    {
        Assert.Equal("late-join", Words<FeedHealth>.Of(FeedHealth.LateJoin));
        Assert.Equal(FeedHealth.LateJoin, Words<FeedHealth>.Find("Late-Join"));
        Assert.Null(Words<FeedHealth>.Find("4"));
        Assert.Equal("Use one of: table, jsonl, csv.", Words<OutputFormat>.Remedy("parquet"));
    }
}
