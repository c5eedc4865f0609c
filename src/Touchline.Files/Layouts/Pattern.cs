using System.Text.RegularExpressions;
using Touchline.Engine.Toml;

namespace Touchline.Files.Layouts;

/// <summary>A regular expression from a file of layouts. It is compiled when first used, since most runs need none.</summary>
internal sealed class Pattern(TomlValue source, bool ignoresCase)
{
    private Regex? _regex;

    public Match Match(string text)
    {
        try
        {
            _regex ??= new Regex(source.Text(), RegexOptions.CultureInvariant | (ignoresCase ? RegexOptions.IgnoreCase : 0), TimeSpan.FromSeconds(5));
            return _regex.Match(text);
        }
        catch (ArgumentException wrong)
        {
            throw source.Wrong(wrong.Message.TrimEnd('.'), "Write a regular expression between 'single quotes'.");
        }
        catch (RegexMatchTimeoutException)
        {
            throw source.Wrong("the expression takes over five seconds to match", "Simplify it.");
        }
    }
}
