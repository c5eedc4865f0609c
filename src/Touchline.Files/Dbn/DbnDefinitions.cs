using Touchline.Market;

namespace Touchline.Files.Dbn;

/// <summary>What definition records have said of instrument ids. Files that are read together share it.</summary>
internal sealed class DbnDefinitions
{
    public const int MostDefinitions = 4_000_000;

    private readonly Dictionary<uint, (Symbol Symbol, Timestamp Expiry)> _byId = [];

    /// <summary>An empty symbol where the id has no definition.</summary>
    public (Symbol Symbol, Timestamp Expiry) this[uint id] => _byId.GetValueOrDefault(id);

    /// <summary>Fails when there is no room for another.</summary>
    public bool TryDefine(uint id, Symbol symbol, Timestamp expiry)
    {
        _byId[id] = (symbol, expiry);
        return _byId.Count <= MostDefinitions;
    }
}
