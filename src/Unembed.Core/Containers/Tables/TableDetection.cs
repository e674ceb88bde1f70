using System.Globalization;
using System.Text;
using Unembed.Fields;
using Unembed.Text;

namespace Unembed.Containers.Tables;

/// <summary>Finds a table's delimiter and header, by reading its first rows with each delimiter in turn.</summary>
internal static class TableDetection
{
    private const int MaxRows = 60;
    private const int MaxNameBytes = 128;

    /// <param name="sample">The beginning of the file.</param>
    /// <param name="usual">The delimiter that the file's name suggests.</param>
    /// <param name="newLine">What ends a line.</param>
    public static TableLayout Detect(ExportSample sample, char usual, char newLine)
    {
        // Excel names the delimiter in a first line of its own.
        var text = sample.Text.Span;
        var declared = text.StartsWith("sep="u8)
            && text[4..] is [< 0x80 and not (byte)'"', (byte)'\r' or (byte)'\n', ..];
        char[] delimiters = declared ? [(char)text[4]] : [usual, .. ",;\t|".Where(other => other != usual)];

        // Backslashes count only where the table reads better for them.
        bool[] escapings = text.Contains((byte)'\\') ? [false, true] : [false];
        var trials =
            from backslashes in escapings
            from delimiter in delimiters
            select Trial.Of(delimiter, backslashes, ReadRows(sample, delimiter, newLine, backslashes));
        var best = trials.MaxBy(trial => (trial.Delimiter == usual && trial.IsFlawless, trial.Score))!;
        var isUnicode = sample.IsUnicode || ShowsUtf8(text);
        var mayEscapeCells = best.Delimiter is '\t' or '|' && !best.Rows.Exists(row => row.RulesOutEscapes);
        return new TableLayout(
            best.Delimiter, best.Width, best.Header?.Number ?? 0, best.Header?.Names ?? [], isUnicode)
        {
            HasBackslashes = best.Backslashes,
            MayEscapeCells = mayEscapeCells,
            ShowsEscapes = mayEscapeCells && best.Rows.Exists(row => row.ShowsEscapes),
        };
    }

    private static bool ShowsUtf8(ReadOnlySpan<byte> sample)
    {
        var text = sample[..(sample.LastIndexOfAnyInRange<byte>(0, 0x7F) + 1)];
        return !Ascii.IsValid(text) && System.Text.Unicode.Utf8.IsValid(text);
    }

    private static List<Row> ReadRows(ExportSample beginning, char delimiter, char newLine, bool backslashes)
    {
        var sample = beginning.Text.Span;
        var (rows, scanner) = (new List<Row>(), new CsvScanner((byte)delimiter, (byte)newLine));
        for (var number = 1; !sample.IsEmpty && rows.Count < MaxRows; number++)
        {
            var text = sample[..scanner.Start(backslashes).Feed(sample)];
            if (!scanner.IsDone && !beginning.IsWhole)
            {
                // Where the first row is longer than the sample, a quoted cell that follows the delimiter is all there
                // is to go by.
                rows.AddRange(
                    rows.Count == 0 && scanner.HasOpenQuote
                        ? [new Row(number, scanner.Cells.Length + 1, 1, true, null)]
                        : []);
                break;
            }

            if (!scanner.IsDone)
            {
                scanner.Feed([]);
            }

            if (scanner.HasOpenQuote)
            {
                var end = sample.IndexOf((byte)newLine);
                text = end < 0 ? sample : sample[..(end + 1)];
            }

            var isFaulty = scanner.HasOpenQuote || CsvReader.SplitsDataUri(text, scanner.Cells);
            var row = isFaulty ? new Row(number, 0, 1, false, null) : RowOf(number, text, scanner.Cells);
            if (row.Filled > 0)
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
        var rulesOutEscapes = false;
        var showsEscapes = false;
        for (var i = 0; i < cells.Length; i++)
        {
            rulesOutEscapes |= !cells[i].IsQuoted && CellEscapings.RulesOutEscapes(text[cells[i].RangeIn(text)]);
            showsEscapes |= !cells[i].IsQuoted && CellEscapings.ShowsEscapes(text[cells[i].RangeIn(text)]);
            var raw = text[cells[i].RangeIn(text)].Trim(" \t\n"u8);
            var isName = raw.Length <= MaxNameBytes
                && !raw.Contains((byte)'\t')
                && !Sniffing.HasMarkup(raw)
                && raw.IndexOf("data:"u8) < 0;
            names[i] = isName ? raw.ToName().Replace("\"\"", "\"").Trim() : "";
            filled += raw.IsEmpty ? 0 : 1;
            hasQuotedCell |= cells[i].IsQuoted;
            hasData |= !isName || (i == 0 && double.TryParse(names[i], CultureInfo.InvariantCulture, out _));
        }

        return new Row(number, cells.Length, filled, hasQuotedCell, hasData ? null : names)
        {
            RulesOutEscapes = rulesOutEscapes,
            ShowsEscapes = showsEscapes,
        };
    }

    /// <param name="Number">Counted from 1, blank rows included.</param>
    /// <param name="Width">How many cells it has; 0 if it cannot be read with this delimiter.</param>
    /// <param name="Filled">How many of them are not empty.</param>
    /// <param name="HasQuotedCell">Whether one of them is quoted, which speaks for the delimiter.</param>
    /// <param name="Names">The cells, unless they are plainly data.</param>
    private sealed record Row(int Number, int Width, int Filled, bool HasQuotedCell, string[]? Names)
    {
        public bool RulesOutEscapes { get; init; }

        public bool ShowsEscapes { get; init; }

        public bool HasId => Names?.Any(name => RecordIdentity.IsIdKey(Encoding.UTF8.GetBytes(name))) ?? false;
    }

    /// <summary>The sample, read in one dialect.</summary>
    private sealed record Trial(char Delimiter, bool Backslashes, List<Row> Rows, Row? Header, int Width)
    {
        /// <summary>Commas and semicolons are common in text, so for them even rows alone prove nothing.</summary>
        public bool IsFlawless =>
            Width > 1
                && Rows.TrueForAll(row => row.Width == Width)
                && (Delimiter == '\t' || Rows.Exists(row => row.HasQuotedCell));

        public (bool HasHeader, int Agreement, int Width, int Evenness) Score
        {
            get
            {
                var agreeing = Rows.Where(row => Width > 1 && row.Width == Width).Sum(row => row.HasQuotedCell ? 2 : 1);
                var (faulty, uneven) = (Rows.Count(row => row.Width == 0), Rows.Count(row => row.Width != Width));
                return (Header?.Width > 1, agreeing - (2 * faulty), Width, -uneven);
            }
        }

        public static Trial Of(char delimiter, bool backslashes, List<Row> rows)
        {
            var header = HeaderOf(rows);
            var width = header?.Width ?? Math.Max(1, CommonWidth(rows.Where(row => row.Width > 0)));
            return new Trial(delimiter, backslashes, rows, header, width);
        }

        /// <summary>
        /// Titles and notes may stand above the header. They are narrower than the data, or padded with empty cells.
        /// </summary>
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
            rows.CountBy(row => row.Width)
                .Select(width => (Count: width.Value, Width: width.Key)).DefaultIfEmpty().Max().Width;
    }
}
