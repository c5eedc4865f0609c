using Touchline.Engine;

namespace Touchline.Venue.Members;

/// <summary>An account as the venue's operator describes it.</summary>
/// <param name="Name">What orders call it.</param>
/// <param name="Member">The one member who may trade for it; null once the operator has taken it out.</param>
internal sealed record AccountProfile(string Name, string? Member)
{
    /// <summary>All that was ever paid in, less all that was paid out to its owner, in dollars.</summary>
    public decimal Funding { get; init; }

    /// <summary>Whether it is a broker's customer's, so that its orders must name it and their user (Nadex Rule 5.5(b)(iii)).</summary>
    public bool IsCustomer { get; init; }

    /// <summary>The person whose accounts count together against position limits; null where it stands alone.</summary>
    public string? Holder { get; init; }

    public IReadOnlyList<Appointment> Appointments { get; init; } = [];

    /// <summary>NFX takes no order until these are set.</summary>
    public PreTradeLimits NfxLimits { get; init; }

    /// <summary>Which NFX order is cancelled when one of its orders would trade with its own group's.</summary>
    public SelfMatch SelfMatch { get; init; }

    /// <summary>The name that affiliated accounts share; null for a group of its own.</summary>
    public string? Group { get; init; }

    /// <summary>Whether it is an eligible contract participant, and so may be party to a block trade.</summary>
    public bool IsEligible { get; init; }

    /// <summary>Its clearing firm, which a block trade needs.</summary>
    public string? Clearer { get; init; }

    /// <summary>Its appointment as a market maker in a contract's class, if it has one.</summary>
    public Appointment? AppointmentIn(Product product) =>
        Appointments.FirstOrDefault(appointment =>
            product.Kind is not null && appointment.Underlying == product.Underlying && (appointment.Kind ?? product.Kind) == product.Kind);
}

/// <summary>A market maker's designated classes, and the quotes that its agreement asks for (Nadex Rule 4.4(a)(iv)).</summary>
/// <param name="Underlying">The underlying of the classes.</param>
/// <param name="Kind">The one class, or null for all on the underlying.</param>
/// <param name="Size">The least contracts on each side.</param>
/// <param name="SpreadTicks">The widest spread.</param>
internal sealed record Appointment(string Underlying, ContractKind? Kind, int Size, int SpreadTicks);
