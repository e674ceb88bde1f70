using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;
using Unembed.Exports;

namespace Unembed.Reports;

/// <summary>The lines of <c>findings.csv</c>: RFC 4180, with no cell that a spreadsheet would run.</summary>
internal static partial class FindingsCsv
{
    /// <summary>How the file begins in every version, since columns are only ever added at the end.</summary>
    /// <remarks>Without the byte order mark, Excel reads UTF-8 as the system's code page.</remarks>
    public const string Signature = "\uFEFFcode,export,document,field,line,path,rule,message";

    public const string Header = Signature + ",bytes\r\n";

    /// <summary>Excel's cells hold 32,767 characters, and apostrophes are added after clipping.</summary>
    private const int CellLength = 16_000;

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    public static string Row(DocumentOutcome document, string field, Finding finding) => string.Join(
        ',',
        Cell(finding.Code),
        Cell(document.Export),
        Cell(document.Document),
        Cell(field),
        finding.Line > 0 ? finding.Line.ToString(CultureInfo.InvariantCulture) : "",
        Cell(finding.Path),
        Cell(finding.Rule),
        Cell(finding.Message),
        finding.Bytes?.ToString(CultureInfo.InvariantCulture) + "\r\n");

    private static string Cell(string? value)
    {
        var text = FormulaStart().Replace(Wording.Clip(value ?? "", CellLength), "'");
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    /// <summary>
    /// The start of a cell that would be a formula. A spreadsheet set to split at semicolons or tabs sees no quotes around our cells,
    /// so for it a cell also starts after one of those, or after a line break.
    /// </summary>
    [GeneratedRegex("""\A(?=[\t\r\n])|(?<=\A|[;\t\r\n])(?=[\p{Zs}"]*[-=+@－＝＋＠])""")]
    private static partial Regex FormulaStart();
}
