using System.Globalization;
using System.Text;
using Unembed.Containers.Streams;
using Unembed.Layers;
using Unembed.Layers.Php;
using Unembed.Text;

namespace Unembed.Containers.Tables;

/// <summary>Reads each row as a record.</summary>
/// <remarks>
/// A stray quote would make one cell of all that follows. So when a row's quotes prove wrong, only its first line is
/// taken for certain, and reading goes on at the next line that looks like a row. A slice that ends sooner sees a quote
/// that never closes, and so comes to the same result.
/// </remarks>
internal sealed class CsvReader(ExportWindow window, TableLayout table) : RecordReader(window)
{
    /// <summary>How far a row is read before it can no longer be taken back.</summary>
    private const int Horizon = 1024 * 1024;

    private readonly byte delimiter = (byte)table.Delimiter;
    private readonly CsvScanner row = new((byte)table.Delimiter, window.NewLine);
    private readonly LineScanner line = new(window.NewLine);
    private readonly CellEscapings escapings = new(table);

    /// <summary>The offset up to which a serialized string in an earlier row claims to go on.</summary>
    private long claimedUntil;
    private bool continuesString;

    public override string Place => $"row {Rows}";

    public override bool CanCutHere => Window.Position.Offset >= claimedUntil;

    private static ReadOnlySpan<byte> Base64Marker => ";base64,"u8;

    public override async ValueTask<RecordFrame?> ReadAsync(CancellationToken cancellation)
    {
        if (Window.Position.Offset == 0 && await Window.HoldAsync(Encoding.UTF8.Preamble.Length, cancellation))
        {
            Window.Pass(Window.Unread.Length - Window.Unread.Span.WithoutByteOrderMark().Length);
        }

        if (!await Window.HoldAsync(1, cancellation))
        {
            return null;
        }

        (Start, Rows) = (Window.Position, Rows + 1);
        await LookAheadAsync(row.Start(table.HasBackslashes), Horizon, cancellation);
        if (HasStrayQuote(Window.Unread.Span[..(int)row.Length]) && !await HasOtherReadingAsync(cancellation))
        {
            return await RecoverAsync(held: 0, cancellation);
        }

        var frame = await FrameAsync(row, cancellation);
        if (frame.Finding is null && MayEscapeItsEnd(Window.Unread.Span[..frame.Length]))
        {
            frame = await RereadWithBackslashesAsync(cancellation);
        }

        if (row.HasOpenQuote)
        {
            return await RecoverAsync(frame.Length, cancellation);
        }

        if (frame.Finding is not null)
        {
            return frame;
        }

        NoteUnfinishedString(Window.Unread.Span[..frame.Length]);
        return frame with { IsDocument = Rows > table.HeaderRow && !IsBlank(Window.Unread.Span) };
    }

    public override RecordContent Search(ReadOnlySpan<byte> record, PartFilter filter)
    {
        var cells = row.Cells;
        var isSplit = cells.Length > table.Width
            && (SplitsDataUri(record, cells) || (!row.HasBackslashes && HasEscapedDelimiter(record)));
        if (cells.Length == CsvScanner.MaxCells || isSplit)
        {
            var cause = $"Row {Rows}, at line {Start.Line}, has more cells than the table's {table.Width}: "
                + "a cell that holds the delimiter lacks its quotes.";
            return DamagedRows.Failed(cause, Start.Line, record);
        }

        if (continuesString && filter(record, Escaping.None))
        {
            var cause = $"Line {Start.Line} goes on with a serialized value from an earlier line: "
                + "its line ends are not escaped.";
            return DamagedRows.Failed(cause, Start.Line, record);
        }

        List<Part>? parts = null;
        for (var i = 0; i < cells.Length; i++)
        {
            var range = cells[i].RangeIn(record);
            if (filter(record[range], Escaping.None))
            {
                var part = new Part([NameOf(i)], range, EscapingOf(cells[i], record));
                (parts ??= []).Add(escapings.Guard(part, record[range], row.HasBackslashes));
            }
        }

        return parts is null
            ? default
            : new RecordContent(new Contents(parts, LabelsOf(record))) { Encoding = escapings.EncodingOf(record) };
    }

    /// <summary>Whether the comma or semicolon of a <c>data:</c> URI was taken for a delimiter.</summary>
    public static bool SplitsDataUri(ReadOnlySpan<byte> record, ReadOnlySpan<CsvCell> cells)
    {
        for (var i = 1; i < cells.Length; i++)
        {
            if (!cells[i - 1].IsQuoted
                && (record[..cells[i].Start].EndsWith(Base64Marker)
                    || record[cells[i - 1].End..].StartsWith(Base64Marker)))
            {
                return true;
            }
        }

        return false;
    }

    private bool HasEscapedDelimiter(ReadOnlySpan<byte> record) =>
        (delimiter == ',' && record.IndexOf(@";base64\,"u8) >= 0)
        || (delimiter == ';' && record.IndexOf(@"\;base64,"u8) >= 0);

    /// <summary>
    /// A cell that is still open at the horizon is far more often a large one, so it takes more to doubt it.
    /// </summary>
    private bool HasStrayQuote(ReadOnlySpan<byte> text) => row.IsDone
        ? row.HasOpenQuote || (row.Cells.Length != table.Width && ShareOfRowsIn(text) > 0.5)
        : row.HasOpenQuote
            && ShareOfRowsIn(text[..(text.LastIndexOf(Window.NewLine) + 1)]) > 0.9
            && text.IndexOf("=\"\""u8) < 0;

    /// <summary>
    /// How many of the lines after the first have as many delimiters as a row, not counting those of <c>data:</c> URIs.
    /// </summary>
    private double ShareOfRowsIn(ReadOnlySpan<byte> text)
    {
        var (lines, rows) = (0, 0);
        foreach (var range in text.Split(Window.NewLine))
        {
            if (range.Start.Value > 0 && !text[range].Trim(" \r\n"u8).IsEmpty)
            {
                var delimiters =
                    text[range].Count(delimiter) - (Base64Marker.Count(delimiter) * text[range].Count(Base64Marker));
                (lines, rows) = (lines + 1, rows + (delimiters > 0 && delimiters == table.Width - 1 ? 1 : 0));
            }
        }

        return (double)rows / Math.Max(lines, 1);
    }

    /// <summary>The file's first <c>\"</c> may come after its sample. And plain TSV has no quoting at all.</summary>
    private async ValueTask<bool> HasOtherReadingAsync(CancellationToken cancellation)
    {
        var endsAtBackslash = Window.Unread.Span[..(int)row.Length].IndexOf("\\\""u8) >= 0 && !table.HasBackslashes;
        return (endsAtBackslash && await FitsAsync(row.Start(backslashes: true), cancellation))
            || (delimiter == '\t' && await FitsAsync(row.Start(table.HasBackslashes, quoting: false), cancellation));
    }

    private async ValueTask<bool> FitsAsync(CsvScanner reading, CancellationToken cancellation)
    {
        await LookAheadAsync(reading, Horizon, cancellation);
        return reading.IsDone
            ? !reading.HasOpenQuote && reading.Cells.Length == table.Width
            : reading.Cells.Length < table.Width;
    }

    /// <summary>
    /// MySQL's <c>INTO OUTFILE</c> keeps a line end or a delimiter in its cell by a backslash before it.
    /// </summary>
    private bool MayEscapeItsEnd(ReadOnlySpan<byte> text) =>
        !row.HasBackslashes
        && !row.HasOpenQuote
        && (table.Width > 1 || text.Contains((byte)'<'))
        && (EndsInBackslash(text) || (row.Cells.Length > table.Width && text.IndexOf([(byte)'\\', delimiter]) >= 0));

    private bool EndsInBackslash(ReadOnlySpan<byte> text) =>
        text.EndsWith(Window.NewLine) && (text.Length - 1 - text[..^1].TrimEnd((byte)'\\').Length) % 2 == 1;

    /// <summary>Falls back on the first reading unless this one gives a whole row.</summary>
    private async ValueTask<RecordFrame> RereadWithBackslashesAsync(CancellationToken cancellation)
    {
        var quoting = row.AllowsQuoting;
        row.Start(backslashes: true, quoting);

        // In steps, since a column of paths such as C:\dir\ would join all rows to the end of the file.
        while (!row.IsDone && row.Cells.Length < table.Width && row.Length <= Window.Limit)
        {
            await LookAheadAsync(row, (int)Math.Min((2 * row.Length) + 1024, Window.Limit + 1), cancellation);
        }

        var isWhole = row is { IsDone: true, HasOpenQuote: false }
            && !EndsInBackslash(Window.Unread.Span[..(int)row.Length]);
        return await FrameAsync(
            isWhole && row.Cells.Length == table.Width ? row : row.Start(backslashes: false, quoting), cancellation);
    }

    /// <summary>
    /// With <c>mysql --raw</c>, a value's later lines look like rows. Edited alone, they would spoil its length.
    /// </summary>
    private void NoteUnfinishedString(ReadOnlySpan<byte> text)
    {
        continuesString = Start.Offset < claimedUntil && (row.Cells.Length != table.Width || table.Width == 1);
        if (row.Cells is [.., { IsQuoted: false } last] && text[last.Start..].IndexOf(":\""u8) >= 0)
        {
            var overhang = QuotedLengths.Overhang(text[last.Start..]);
            claimedUntil = Math.Max(claimedUntil, Start.Offset + text.Length + overhang);
        }
    }

    /// <summary>Passes what is held of a malformed row, the line where that ends, and any that are its rest.</summary>
    private async ValueTask<RecordFrame> RecoverAsync(int held, CancellationToken cancellation)
    {
        var uncounted = DamagedRows.Uncounted(Window.Unread.Span[..held]);
        Window.Pass(held);
        uncounted += await PassLineAsync(cancellation);
        var lastLine = Math.Max(Start.Line, Window.Position.Line - 1);
        while (await Window.HoldAsync(1, cancellation))
        {
            await LookAheadAsync(line.Start(), Horizon, cancellation);
            if (BeginsRow(Window.Unread.Span[..(int)line.Length]))
            {
                break;
            }

            lastLine = IsBlank(Window.Unread.Span) ? lastLine : Window.Position.Line;
            uncounted += await PassLineAsync(cancellation);
        }

        var lines = lastLine == Start.Line ? $"line {Start.Line}" : $"lines {Start.Line} to {lastLine}";
        var cause =
            $"Row {Rows}, at {lines}, has a quote that is not closed, or one within a quoted cell that is not doubled.";
        return RecordFrame.Failed(DamagedRows.Malformed(cause, Start.Line, Window.TakeUnsearched() + uncounted));
    }

    /// <returns>The base64 in it that the window does not count.</returns>
    private async ValueTask<long> PassLineAsync(CancellationToken cancellation)
    {
        await LookAheadAsync(line.Start(), Window.Limit, cancellation);
        var uncounted = DamagedRows.Uncounted(Window.Unread.Span[..(int)line.Length]);
        await PassAsync(line, cancellation);
        return uncounted;
    }

    private bool BeginsRow(ReadOnlySpan<byte> text)
    {
        row.Start(table.HasBackslashes).Feed(text);
        if (!row.IsDone)
        {
            row.Feed([]);
        }

        var closesCell = text is [(byte)'"', var next, ..] && (next == delimiter || next is (byte)'\r' or (byte)'\n');
        return row.HasOpenQuote ? !closesCell : row.Cells.Length == table.Width || text.Length == Horizon;
    }

    private bool IsBlank(ReadOnlySpan<byte> record)
    {
        foreach (var cell in row.Cells)
        {
            if (!record[cell.RangeIn(record)].Trim(" \t\n"u8).IsEmpty)
            {
                return false;
            }
        }

        return !row.HasOpenQuote;
    }

    private Labels LabelsOf(ReadOnlySpan<byte> record)
    {
        var labels = new Labels();
        for (var i = 0; i < row.Cells.Length; i++)
        {
            var raw = record[row.Cells[i].RangeIn(record)];
            if (raw.Length <= Labels.MaxBytes)
            {
                labels.Add([NameOf(i)], EscapingOf(row.Cells[i], record).ToName(raw));
            }
            else if (Claim.MayBe(raw))
            {
                labels.AddClaim([NameOf(i)], EscapingOf(row.Cells[i], record).ToName(raw));
            }
        }

        return labels;
    }

    private Escaping EscapingOf(CsvCell cell, ReadOnlySpan<byte> record) =>
        escapings.Of(record[cell.RangeIn(record)], cell.IsQuoted, row.HasBackslashes);

    private string NameOf(int index) =>
        Rows > table.HeaderRow && table.Columns.ElementAtOrDefault(index) is { Length: > 0 } name
            ? name
            : string.Create(CultureInfo.InvariantCulture, $"column {index + 1}");
}
