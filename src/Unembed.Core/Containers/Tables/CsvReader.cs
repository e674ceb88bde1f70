using System.Globalization;
using Unembed.Containers.Streams;
using Unembed.Exports;
using Unembed.Exports.Records;
using Unembed.Text;

namespace Unembed.Containers.Tables;

/// <summary>Reads each row as a record.</summary>
/// <remarks>
/// A stray quote would make one cell of all that follows. So when a row's quotes prove wrong, only its first line is taken for
/// certain, and reading goes on at the next line that looks like a row. A slice that ends sooner sees a quote that never closes,
/// and so comes to the same result.
/// </remarks>
internal sealed class CsvReader(ExportWindow window, TableLayout table) : RecordReader(window)
{
    /// <summary>How far a row is read before it can no longer be taken back.</summary>
    private const int Horizon = 1024 * 1024;

    private readonly byte delimiter = (byte)table.Delimiter;
    private readonly CsvScanner row = new((byte)table.Delimiter, window.NewLine);
    private readonly LineScanner line = new(window.NewLine);
    private readonly CsvEscaping quoted = new(table, isQuoted: true);
    private readonly CsvEscaping bare = new(table, isQuoted: false);

    public override string Place => $"row {Rows}";

    private static ReadOnlySpan<byte> Base64Marker => ";base64,"u8;

    public override async ValueTask<RecordFrame?> ReadAsync(CancellationToken cancellation)
    {
        if (Window.Position.Offset == 0)
        {
            Window.Pass(Window.Unread.Length - Window.Unread.Span.WithoutByteOrderMark().Length);
        }

        if (!await Window.HoldAsync(1, cancellation))
        {
            return null;
        }

        (Start, Rows) = (Window.Position, Rows + 1);
        await LookAheadAsync(row.Start(), Horizon, cancellation);
        if (HasStrayQuote(Window.Unread.Span[..(int)row.Length]) && !await IsPlainTsvAsync(cancellation))
        {
            await PassAsync(line.Start(), cancellation);
            return await RecoverAsync(cancellation);
        }

        var frame = await FrameAsync(row, cancellation);
        if (row.HasOpenQuote)
        {
            Window.Pass(frame.Length);
            await PassAsync(line.Start(), cancellation);
            return await RecoverAsync(cancellation);
        }

        return frame.Fault is null ? frame with { IsDocument = Rows > table.HeaderRow && !IsBlank(Window.Unread.Span) } : frame;
    }

    public override RecordContent Search(ReadOnlySpan<byte> record, ValueFilter filter)
    {
        var cells = row.Cells;
        if (cells.Length == CsvScanner.MaxCells || (cells.Length > table.Width && SplitsDataUri(record, cells)))
        {
            var cause = $"Row {Rows}, at line {Start.Line}, has more cells than the table's {table.Width}: "
                + "a cell that holds the delimiter lacks its quotes.";
            return RecordContent.Failed(ExportFindings.Malformed(cause, Start.Line));
        }

        List<RecordValue>? values = null;
        for (var i = 0; i < cells.Length; i++)
        {
            if (filter.Wants(record[cells[i].RangeIn(record)], EscapingOf(cells[i])))
            {
                (values ??= []).Add(new RecordValue([NameOf(i)], cells[i].RangeIn(record), EscapingOf(cells[i])));
            }
        }

        return values is null ? default : new RecordContent(values, LabelsOf(record));
    }

    /// <summary>Whether the comma or semicolon of a <c>data:</c> URI was taken for a delimiter.</summary>
    public static bool SplitsDataUri(ReadOnlySpan<byte> record, ReadOnlySpan<CsvCell> cells)
    {
        for (var i = 1; i < cells.Length; i++)
        {
            if (!cells[i - 1].IsQuoted
                && (record[..cells[i].Start].EndsWith(Base64Marker) || record[cells[i - 1].End..].StartsWith(Base64Marker)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A cell that is still open at the horizon is far more often a large one, so it takes more to doubt it.</summary>
    private bool HasStrayQuote(ReadOnlySpan<byte> text) => row.IsDone
        ? row.HasOpenQuote || (row.Cells.Length != table.Width && ShareOfRowsIn(text) > 0.5)
        : row.HasOpenQuote && ShareOfRowsIn(text[..(text.LastIndexOf(Window.NewLine) + 1)]) > 0.9 && text.IndexOf("=\"\""u8) < 0;

    /// <summary>How many of the lines after the first have as many delimiters as a row, not counting those of <c>data:</c> URIs.</summary>
    private double ShareOfRowsIn(ReadOnlySpan<byte> text)
    {
        var (lines, rows) = (0, 0);
        foreach (var range in text.Split(Window.NewLine))
        {
            if (range.Start.Value > 0 && !text[range].Trim(" \r\n"u8).IsEmpty)
            {
                var delimiters = text[range].Count(delimiter) - (Base64Marker.Count(delimiter) * text[range].Count(Base64Marker));
                (lines, rows) = (lines + 1, rows + (delimiters > 0 && delimiters == table.Width - 1 ? 1 : 0));
            }
        }

        return (double)rows / Math.Max(lines, 1);
    }

    /// <summary>Plain TSV has no quoting, so its cells may begin with a quote.</summary>
    private async ValueTask<bool> IsPlainTsvAsync(CancellationToken cancellation)
    {
        if (delimiter != '\t')
        {
            return false;
        }

        await LookAheadAsync(row.Start(quoting: false), Horizon, cancellation);
        return row.IsDone ? row.Cells.Length == table.Width : row.Cells.Length < table.Width;
    }

    /// <summary>Passes the lines that are the rest of a malformed row.</summary>
    private async ValueTask<RecordFrame> RecoverAsync(CancellationToken cancellation)
    {
        var lastLine = Math.Max(Start.Line, Window.Position.Line - 1);
        while (await Window.HoldAsync(1, cancellation))
        {
            await LookAheadAsync(line.Start(), Horizon, cancellation);
            if (BeginsRow(Window.Unread.Span[..(int)line.Length]))
            {
                break;
            }

            lastLine = IsBlank(Window.Unread.Span) ? lastLine : Window.Position.Line;
            await PassAsync(line, cancellation);
        }

        var lines = lastLine == Start.Line ? $"line {Start.Line}" : $"lines {Start.Line} to {lastLine}";
        var cause = $"Row {Rows}, at {lines}, has a quote that is not closed, or one within a quoted cell that is not doubled.";
        return RecordFrame.Failed(ExportFindings.Malformed(cause, Start.Line));
    }

    private bool BeginsRow(ReadOnlySpan<byte> text)
    {
        row.Start().Feed(text);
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

    private RecordLabels LabelsOf(ReadOnlySpan<byte> record)
    {
        var labels = new RecordLabels();
        for (var i = 0; i < row.Cells.Length; i++)
        {
            if (record[row.Cells[i].RangeIn(record)] is { Length: <= RecordLabels.MaxBytes } raw)
            {
                labels.Add([NameOf(i)], EscapingOf(row.Cells[i]).ToName(raw));
            }
        }

        return labels;
    }

    private CsvEscaping EscapingOf(CsvCell cell) => cell.IsQuoted ? quoted : bare;

    private string NameOf(int index) => Rows > table.HeaderRow && index < table.Columns.Count && table.Columns[index].Length > 0
        ? table.Columns[index]
        : string.Create(CultureInfo.InvariantCulture, $"column {index + 1}");
}
