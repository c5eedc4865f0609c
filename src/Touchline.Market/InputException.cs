namespace Touchline.Market;

/// <summary>Input that cannot be used. The message names the place, the cause and the remedy, and is meant for the user.</summary>
public sealed class InputException : Exception
{
    /// <param name="place">Such as <c>ticks.csv, line 12</c>.</param>
    /// <param name="cause">What is wrong there, in lower case, without a full stop.</param>
    /// <param name="remedy">What to do about it, as a sentence.</param>
    internal InputException(string place, string cause, string? remedy = null)
        : base(remedy is null ? $"{place}: {cause}." : $"{place}: {cause}. {remedy}")
    {
    }
}
