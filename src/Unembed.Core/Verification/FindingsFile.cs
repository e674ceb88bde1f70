using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Unembed.Verification.Syntaxes;

namespace Unembed.Verification;

/// <summary>What a run's <c>findings.csv</c> admits to having left.</summary>
internal sealed partial class FindingsFile
{
    private readonly Dictionary<string, long> bytes = [];

    /// <summary>The rows that patches lack, by the document that names the dump and the table.</summary>
    private readonly Dictionary<string, long> unpatched = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether it has the <c>bytes</c> column, which the first version lacked.</summary>
    public bool HasSizes { get; private set; }

    /// <summary>A file that is missing admits to nothing.</summary>
    public static FindingsFile Read(string path, CancellationToken cancellation)
    {
        var findings = new FindingsFile();
        if (File.Exists(path))
        {
            using var text = ExportText.Plain.Open(path, cancellation);
            findings.Read(text);
        }

        return findings;
    }

    /// <summary>How many bytes of base64 an export's findings account for.</summary>
    public long BytesIn(string export) => bytes.GetValueOrDefault(Key(export));

    /// <summary>How many rows of a table a dump's patch is said to lack.</summary>
    public long UnpatchedRows(string export, string table) => unpatched.GetValueOrDefault(Key($"{export}: {table}"));

    /// <summary>Whether a dump is said to have no patch at all.</summary>
    public bool LacksPatch(string export) => unpatched.ContainsKey(Key(export));

    /// <summary>A name without apostrophes, which the file adds to disarm formulas.</summary>
    private static string Key(string name) => name.Replace("'", "", StringComparison.Ordinal);

    private static List<string> ReadRow(TextWindow text, TableSyntax syntax)
    {
        var cells = new List<string>();
        for (var isOver = false; !isOver && text.Peek(syntax) is { Value: { } value } piece;)
        {
            var written = text.Peek(piece.Length);
            using var cell = Decoded.Of(written, value);
            cells.Add(Encoding.UTF8.GetString(cell.Text.Span));
            isOver = syntax.EndsRow(written.Span);
            text.Pass(piece.Length);
        }

        return cells;
    }

    [GeneratedRegex("lacks ([0-9]{1,15}) rows")]
    private static partial Regex SeveralRows();

    private void Read(TextWindow text)
    {
        text.PassMark();
        var syntax = new TableSyntax((byte)',', (byte)'\n');
        var header = ReadRow(text, syntax);
        HasSizes = header.Contains("export") && header.Contains("bytes");
        for (var row = ReadRow(text, syntax); row.Count > 0; row = ReadRow(text, syntax))
        {
            if (row.Count == header.Count)
            {
                Add(column => row.ElementAtOrDefault(header.IndexOf(column)) ?? "");
            }
        }
    }

    private void Add(Func<string, string> cell)
    {
        // What a patch lacks stays in the database, and accounts for nothing in the content.
        if (cell("code") == "not-patched")
        {
            var count = SeveralRows().Match(cell("message"));
            var rows = count.Success ? long.Parse(count.Groups[1].ValueSpan, CultureInfo.InvariantCulture) : 1;
            var document = Key(cell("document"));
            unpatched[document] = unpatched.GetValueOrDefault(document) + rows;
        }
        else if (long.TryParse(cell("bytes"), CultureInfo.InvariantCulture, out var size))
        {
            bytes[Key(cell("export"))] = BytesIn(cell("export")) + size;
        }
    }
}
