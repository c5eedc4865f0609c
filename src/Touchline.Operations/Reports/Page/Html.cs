using System.Net;

namespace Touchline.Operations.Reports.Page;

/// <summary>Small pieces of markup. Whatever comes from a log or a user goes through <see cref="Text"/>.</summary>
internal static class Html
{
    public static string Text(string? text) => WebUtility.HtmlEncode(text ?? "");

    /// <summary>A run's name beside its colour.</summary>
    public static string Key(int run, string name) => $"<span class='key run{run}'>{Text(name)}</span>";

    public static string Each<T>(IEnumerable<T> items, Func<T, string> markup) => string.Concat(items.Select(markup));

    /// <param name="style">The table's class.</param>
    /// <param name="headings">Markup, like the cells.</param>
    /// <param name="rows">The cells of each row.</param>
    public static string Table(string style, string[] headings, IEnumerable<string[]> rows) => $"""
        <div class="wide"><table class="{style}">
        <tr>{Each(headings, heading => $"<th>{heading}</th>")}</tr>
        {Each(rows, row => $"<tr>{Each(row, cell => $"<td>{cell}</td>")}</tr>\n")}</table></div>
        """;
}
