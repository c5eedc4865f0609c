namespace Touchline.Venue.Members;

/// <summary>Nadex Rules 4.4(b)(iii) and 5.10: who may send post-only orders, and who must.</summary>
internal static class PostOnlyDuty
{
    private const int ReleasedFromPercent = 90;
    private const int BoundAgainAtPercent = 75;

    public static Cause Check(MemberAccount account, Product product, bool isPostOnly) =>
        account.Profile.AppointmentIn(product) is null ? (isPostOnly ? Cause.NotMarketMaker : Cause.None)
        : isPostOnly || account.Released.Contains(Scope(account, product)) ? Cause.None
        : Cause.PostOnlyDuty;

    /// <summary>A market maker's position has changed.</summary>
    public static void Review(MemberAccount account, Product product, long held)
    {
        if (product.PositionLimit > 0 && held * 100 >= product.PositionLimit * ReleasedFromPercent)
        {
            account.Released.Add(Scope(account, product));
        }
        else if (held * 100 <= product.PositionLimit * BoundAgainAtPercent)
        {
            account.Released.Remove(Scope(account, product));
        }
    }

    private static string Scope(MemberAccount account, Product product) =>
        PositionLimits.IsPerStrike(account, product) ? product.Name : product.Class().ToString();
}
