using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Touchline.Venue.Books;

/// <summary>
/// The open books by number and by name. A new book takes the lowest free number, so numbers follow from the commands alone.
/// </summary>
internal sealed class BookDirectory(int capacity, OrderStore orders, LevelStore levels)
{
    private readonly List<Book> _made = [];
    private readonly List<Book?> _open = [];
    private readonly Dictionary<string, Book> _byName = [];
    private int _lowestFree;

    public bool IsFull => _byName.Count == capacity;

    /// <summary>Indexed by number, with null where a book was closed.</summary>
    public ReadOnlySpan<Book?> All => CollectionsMarshal.AsSpan(_open);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Book? Find(int number) => (uint)number < (uint)_open.Count ? _open[number] : null;

    public Book? Find(string name) => _byName.GetValueOrDefault(name);

    public Book Add(string name, in BookTerms terms, Phase phase)
    {
        while (Find(_lowestFree) is not null)
        {
            _lowestFree++;
        }

        return AddAt(_lowestFree, name, terms, phase);
    }

    public Book AddAt(int number, string name, in BookTerms terms, Phase phase)
    {
        while (_made.Count <= number)
        {
            _made.Add(new Book(_made.Count, orders, levels));
            _open.Add(null);
        }

        var book = _made[number];
        book.Reset(name, terms, phase);
        _byName.Add(name, book);
        return _open[number] = book;
    }

    public void Remove(Book book)
    {
        _byName.Remove(book.Name);
        _open[book.Number] = null;
        _lowestFree = Math.Min(_lowestFree, book.Number);
    }
}
