using System.Runtime.ExceptionServices;

namespace Touchline.Pipeline.Live;

/// <summary>Things to dispose of, the newest first. One that fails does not keep the others open; the first failure is thrown at the end.</summary>
internal sealed class DisposalStack : IDisposable
{
    private readonly Stack<IDisposable> _items = new();

    public T Push<T>(T item)
        where T : IDisposable
    {
        _items.Push(item);
        return item;
    }

    public void Dispose()
    {
        ExceptionDispatchInfo? first = null;
        while (_items.TryPop(out var item))
        {
            try
            {
                item.Dispose();
            }
            catch (Exception failure)
            {
                first ??= ExceptionDispatchInfo.Capture(failure);
            }
        }

        first?.Throw();
    }
}
