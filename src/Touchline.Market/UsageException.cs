namespace Touchline.Market;

/// <summary>A wrong call: flags that are missing, malformed or at odds with each other.</summary>
internal sealed class UsageException(string message) : Exception(message);
