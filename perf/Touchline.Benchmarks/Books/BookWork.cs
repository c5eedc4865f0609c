using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Touchline.Market;
using Touchline.Venue;
using Touchline.Venue.Matching;
using Touchline.Venue.Nadex;

namespace Touchline.Benchmarks.Books;

internal enum BookAction : byte
{
    Submit,
    Cancel,
    Replace,
    Immediate,
}

/// <summary>A command as <c>book.cpp</c> reads it.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct BookCommand(long Id, Price Price, int Quantity, int Account, BookAction Action, Side Side)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public OrderRequest ToOrder(TimeInForce timeInForce = TimeInForce.Day) =>
        new() { Id = Id, Price = Price, Quantity = Quantity, Account = Account, Side = Side, TimeInForce = timeInForce };
}

/// <summary>One Nadex book with every check on, whose events go into a checksum.</summary>
internal sealed class BookWork : IVenueSink
{
    public static readonly Price Tick = Price.Parse("0.01");

    public BookWork()
    {
        System = new NadexSystem(this, new VenueOptions());
        System.Open("X", new BookTerms(Tick) { Lowest = Tick });
    }

    public NadexSystem System { get; }

    public long Checksum { get; private set; }

    public void Accept(in VenueEvent venueEvent) =>
        Checksum = (Checksum * 31) + venueEvent.Id + venueEvent.Quantity + venueEvent.Price.Nanos + venueEvent.ContraId;

    public long Run(ReadOnlySpan<BookCommand> commands)
    {
        foreach (ref readonly var command in commands)
        {
            Apply(command);
        }

        return Checksum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Apply(in BookCommand command) => _ = command.Action switch
    {
        BookAction.Submit => System.Submit(command.ToOrder()),
        BookAction.Immediate => System.Submit(command.ToOrder(TimeInForce.Ioc)),
        BookAction.Cancel => System.Cancel(command.Id, command.Account),
        _ => System.Replace(command.ToOrder()),
    };
}
