namespace Touchline.Venue.Books;

/// <summary>A book, or why there is none: the cause, and for a misspelt name a sentence on what to write.</summary>
internal readonly record struct Listing(Book? Book, Cause Cause = Cause.None, string? Remedy = null)
{
    /// <summary>A system gives no book when it is at its capacity.</summary>
    public static Listing Of(Book? book) => new(book, book is null ? Cause.Capacity : Cause.None);
}
