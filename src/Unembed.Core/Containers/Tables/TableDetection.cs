using System.Globalization;
using System.Text;
using Unembed.Exports.Records;
using Unembed.Text;

namespace Unembed.Containers.Tables;

/// <summary>Finds a table's delimiter and header, by reading its first rows with each delimiter in turn.</summary>
internal static class TableDetection
{
    private const int MaxRows = 60;
    private const int MaxNameBytes = 128;

    /// <param name="sample">The beginning of the file, after any byte order mark.</param>
    /// <param name="isWhole">Whether the sample is the whole file.</param>
    /// <param name="usual">The delimiter that the file's name suggests.</param>
    /// <param name="newLine">What ends a line.</param>
    /// <param name="isUnicode">Whether a byte order mark or UTF-16 has shown that the file is not in a code page.</param>
    public static TableLayout Detect(ReadOnlySpan<byte> sample, bool isWhole, char usual, char newLine, bool isUnicode)
    {
        // Excel names the delimiter in a first line of its own.
        var declared = sample is [(byte)'s', (byte)'e', (byte)'p', (byte)'=', < 0x80 and not (byte)'"', (byte)'\r' or (byte)'\n', ..];
        char[] delimiters = declared ? [(char)sample[4]] : [usual, .. ",;\t|".Where(other => other != usual)];
        var readings = new List<Reading>();
        foreach (var delimiter in delimiters)
        {
            readings.Add(new Reading(delimiter, ReadRows(sample, isWhole, delimiter, newLine)));
        }

        var best = readings.MaxBy(reading => reading.Score)!;
        return new TableLayout(
            best.Delimiter, best.Width, best.Header?.Number ?? 0, best.Header?.Names ?? [], isUnicode || ShowsUtf8(sample));
    }

    private static bool ShowsUtf8(ReadOnlySpan<byte> sample)
    {
        var text = sample[..(sample.LastIndexOfAnyInRange<byte>(0, 0x7F) + 1)];
        return !Ascii.IsValid(text) && System.Text.Unicode.Utf8.IsValid(text);
    }

    private static List<Row> ReadRows(ReadOnlySpan<byte> sample, bool isWhole, char delimiter, char newLine)
    {
        var (rows, scanner) = (new List<Row>(), new CsvScanner((byte)delimiter, (byte)newLine));
        for (var number = 1; !sample.IsEmpty && rows.Count < MaxRows; number++)
        {
            var text = sample[..scanner.Start().Feed(sample)];
            if (!scanner.IsDone && !isWhole)
            {
                // Where the first row is longer than the sample, a quoted cell that follows the delimiter is all there is to go by.
                rows.AddRange(rows.Count == 0 && scanner.HasOpenQuote ? [new Row(number, scanner.Cells.Length + 1, 1, true, null)] : []);
                break;
            }

            if (!scanner.IsDone)
            {
                scanner.Feed([]);
            }

            if (scanner.HasOpenQuote)
            {
                text = sample.IndexOf((byte)newLine) is >= 0 and var end ? sample[..(end + 1)] : sample;
            }

            var isFaulty = scanner.HasOpenQuote || CsvReader.SplitsDataUri(text, scanner.Cells);
            if ((isFaulty ? new Row(number, 0, 1, false, null) : RowOf(number, text, scanner.Cells)) is { Filled: > 0 } row)
            {
                rows.Add(row);
            }

            sample = sample[text.Length..];
        }

        return rows;
    }

    private static Row RowOf(int number, ReadOnlySpan<byte> text, ReadOnlySpan<CsvCell> cells)
    {
        var (names, filled, hasQuotedCell, hasData) = (new string[cells.Length], 0, false, false);
        for (var i = 0; i < cells.Length; i++)
        {
            var raw = text[cells[i].RangeIn(text)].Trim(" \t\n"u8);
            var isName = raw.Length <= MaxNameBytes && !ValueFilter.HasMarkup(raw) && raw.IndexOf("data:"u8) < 0;
            names[i] = isName ? raw.ToName().Replace("\"\"", "\"").Trim() : "";
            filled += raw.IsEmpty ? 0 : 1;
            hasQuotedCell |= cells[i].IsQuoted;
            hasData |= !isName || (i == 0 && double.TryParse(names[i], CultureInfo.InvariantCulture, out _));
        }

        return new Row(number, cells.Length, filled, hasQuotedCell, hasData ? null : names);
    }

    /// <param name="Number">Counted from 1, blank rows included.</param>
    /// <param name="Width">How many cells it has; 0 if it cannot be read with this delimiter.</param>
    /// <param name="Filled">How many of them are not empty.</param>
    /// <param name="HasQuotedCell">Whether one of them is quoted, which speaks for the delimiter.</param>
    /// <param name="Names">The cells, unless they are plainly data.</param>
    private sealed record Row(int Number, int Width, int Filled, bool HasQuotedCell, string[]? Names)
    {
        public bool HasId => Names?.Any(name => RecordIdentity.IsIdKey(Encoding.UTF8.GetBytes(name))) ?? false;
    }

    private sealed class Reading
    {
        public Reading(char delimiter, List<Row> rows)
        {
            Delimiter = delimiter;
            Header = HeaderOf(rows);
            Width = Header?.Width ?? Math.Max(1, CommonWidth(rows.Where(row => row.Width > 0)));
            var agreeing = rows.Where(row => Width > 1 && row.Width == Width).Sum(row => row.HasQuotedCell ? 2 : 1);
            Score = (Header?.Width > 1, agreeing - (2 * rows.Count(row => row.Width == 0)), Width);
        }

        public char Delimiter { get; }

        public int Width { get; }

        public Row? Header { get; }

        public (bool HasHeader, int Agreement, int Width) Score { get; }

        /// <summary>Titles and notes may stand above the header. They are narrower than the data, or padded with empty cells.</summary>
        private static Row? HeaderOf(List<Row> rows)
        {
            var candidates = rows.Where(row => row.Width > 0)
                .TakeWhile(row => row.Names is not null || row is { Filled: 1, Width: 1 }).ToList();
            var data = rows.Where(row => row.Width > 0).Skip(candidates.Count).ToList();
            var width = CommonWidth(data.Count > 0 ? data : candidates);
            candidates.RemoveAll(row => row.Names is null);
            var mostFilled = candidates.Select(row => row.Filled).DefaultIfEmpty().Max();
            var full = candidates.FindAll(row => 2 * row.Filled > mostFilled);
            return full.Find(row => row.HasId && row.Width > 1)
                ?? full.Find(row => row.Width == width)
                ?? full.Find(row => Math.Abs(row.Width - width) == 1 && row.Width > 1);
        }

        private static int CommonWidth(IEnumerable<Row> rows) =>
            rows.CountBy(row => row.Width).Select(width => (Count: width.Value, Width: width.Key)).DefaultIfEmpty().Max().Width;
    }
}
