namespace Touchline.Engine.Contracts;

/// <summary>Numbers the events of all an engine's underlyings.</summary>
internal sealed class EventSequence
{
    public long Last { get; set; }

    public long Next() => ++Last;

    public void Skip(int count) => Last += count;
}
