using System.Text;
using System.Xml;
using System.Xml.Linq;
using Touchline.Market;

namespace Touchline.Feeds.Cme;

/// <summary>Reads an XML file within limits, fetching and expanding nothing. Names match in any letter case and namespace.</summary>
internal static class XmlFile
{
    /// <summary>CME's own list is well under a megabyte.</summary>
    private const int MaxCharacters = 16 << 20;

    private const int MaxDepth = 32;

    private static readonly XmlReaderSettings Safe = new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };

    public static XElement Load(string path, string remedy)
    {
        if (!File.Exists(path))
        {
            throw new InputException(path, Directory.Exists(path) ? "this is a folder" : "there is no such file", remedy);
        }

        try
        {
            var text = Read(path, remedy);
            RefuseDeepNesting(text);
            using var reader = XmlReader.Create(new StringReader(text), Safe);
            return XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException wrong)
        {
            var cause = wrong.Message.Split(" Line ")[0].TrimEnd('.');
            throw new InputException($"{path}, line {Math.Max(1, wrong.LineNumber)}", $"this is not well-formed XML ({Excerpt(cause)})", remedy);
        }
    }

    public static IEnumerable<XElement> Children(this XElement parent, string name) => parent.Elements().Where(child => Is(child.Name, name));

    /// <summary>An attribute's value; empty where it is absent.</summary>
    public static string Text(this XElement element, string attribute) =>
        element.Attributes().FirstOrDefault(each => Is(each.Name, attribute))?.Value.Trim() ?? "";

    public static int Line(this XElement element) => ((IXmlLineInfo)element).LineNumber;

    public static string Excerpt(string text) => text.Length <= 120 ? text : $"{text[..120]}...";

    private static bool Is(XName name, string wanted) => name.LocalName.Equals(wanted, StringComparison.OrdinalIgnoreCase);

    /// <summary>Goes by the byte-order mark and not the declaration, which editors leave unchanged. All that matters in the file is ASCII.</summary>
    private static string Read(string path, string remedy)
    {
        using var file = new StreamReader(path, Encoding.UTF8, detectEncodingFromByteOrderMarks: true);
        var text = new StringBuilder();
        var block = new char[1 << 16];
        for (int count; (count = file.Read(block)) > 0;)
        {
            if (text.Append(block, 0, count).Length > MaxCharacters)
            {
                throw new InputException(path, $"the file is over the limit of {MaxCharacters >> 20} MiB", remedy);
            }
        }

        // Blank lines before the declaration are forbidden, but a paste leaves them. Blanking it instead keeps the line numbers.
        var all = text.ToString();
        return all.AsSpan().TrimStart().StartsWith("<?xml") && all.IndexOf("?>", StringComparison.Ordinal) is > 0 and var end
            ? new string('\n', all.AsSpan(0, end).Count('\n')) + all[(end + 2)..]
            : all;
    }

    /// <summary>Building a tree takes time that grows with the square of its depth.</summary>
    private static void RefuseDeepNesting(string text)
    {
        using var reader = XmlReader.Create(new StringReader(text), Safe);
        while (reader.Read())
        {
            if (reader.Depth > MaxDepth)
            {
                throw new XmlException($"Elements are nested over {MaxDepth} deep.", null, ((IXmlLineInfo)reader).LineNumber, 1);
            }
        }
    }
}
