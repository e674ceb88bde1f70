using System.Runtime.InteropServices;

namespace Unembed.Containers.Tables;

/// <summary>Takes a row, with its line end, and notes where its cells are.</summary>
/// <remarks>
/// As in spreadsheets, a quote is special only at the start of a cell. Spaces may stand around a quoted cell.
/// </remarks>
internal sealed class CsvScanner(byte delimiter, byte newLine) : RecordScanner
{
    /// <summary>
    /// Far more than any spreadsheet or database has. It bounds what a row of nothing but delimiters can cost.
    /// </summary>
    public const int MaxCells = 100_000;

    private const byte Quote = (byte)'"';

    private readonly List<CsvCell> cells = [];
    private State state;
    private bool isEscaped;
    private long cellStart;
    private long cellEnd;

    /// <summary>The cells that have ended, up to <see cref="MaxCells"/>.</summary>
    public ReadOnlySpan<CsvCell> Cells => CollectionsMarshal.AsSpan(cells);

    /// <summary>
    /// Whether a quoted cell is still open, or the scan ended at a closing quote that no delimiter follows.
    /// </summary>
    public bool HasOpenQuote => state == State.Quoted;

    /// <summary>Whether a backslash takes the next byte with it.</summary>
    public bool HasBackslashes { get; private set; }

    public bool AllowsQuoting { get; private set; }

    public CsvScanner Start(bool backslashes, bool quoting = true)
    {
        (HasBackslashes, isEscaped) = (backslashes, false);
        Restart();
        cells.Clear();
        (state, AllowsQuoting, cellStart) = (State.BeforeCell, quoting, 0);
        return this;
    }

    protected override int Scan(ReadOnlySpan<byte> text)
    {
        if (text.IsEmpty && state != State.Quoted)
        {
            EndCell(Length);
        }

        var (i, escape) = (0, (byte)'\\');
        while (i < text.Length && !IsDone)
        {
            var skipped = state switch
            {
                _ when isEscaped => 0,
                State.Quoted => text[i..].IndexOfAny(Quote, HasBackslashes ? escape : Quote),
                State.Unquoted => text[i..].IndexOfAny(delimiter, newLine, HasBackslashes ? escape : newLine),
                _ => 0,
            };
            if (skipped < 0)
            {
                return text.Length;
            }

            i += skipped;
            Step(text[i], Length + i);
            i++;
        }

        return i;
    }

    private void Step(byte next, long offset)
    {
        if (isEscaped || (next == '\\' && HasBackslashes && state is not (State.AfterQuote or State.AfterCell)))
        {
            (isEscaped, state) = (!isEscaped, state == State.BeforeCell ? State.Unquoted : state);
        }
        else if (state == State.Quoted)
        {
            (state, cellEnd) = (State.AfterQuote, offset);
        }
        else if (next == delimiter || next == newLine)
        {
            EndCell(offset);
            IsDone = next == newLine;
        }
        else if (state == State.BeforeCell)
        {
            state = next == Quote && AllowsQuoting ? State.Quoted : next == ' ' ? State.BeforeCell : State.Unquoted;
            cellStart = state == State.Quoted ? offset + 1 : cellStart;
        }
        else if (next is (byte)' ' or (byte)'\t' or (byte)'\r' or (byte)'\n' or 0x1A)
        {
            state = State.AfterCell;
        }
        else
        {
            IsDone = !(next == Quote && state == State.AfterQuote);
            state = State.Quoted;
        }
    }

    private void EndCell(long offset)
    {
        var isQuoted = state is State.AfterQuote or State.AfterCell;
        if (offset < int.MaxValue && cells.Count < MaxCells)
        {
            cells.Add(new CsvCell((int)cellStart, (int)(isQuoted ? cellEnd : offset), isQuoted));
        }

        (state, cellStart) = (State.BeforeCell, offset + 1);
    }

    private enum State
    {
        BeforeCell,
        Unquoted,
        Quoted,
        AfterQuote,
        AfterCell,
    }
}

/// <summary>The place of a cell in its row, without its quotes.</summary>
internal readonly record struct CsvCell(int Start, int End, bool IsQuoted)
{
    /// <summary>Leaves out the CR of a CRLF.</summary>
    public Range RangeIn(ReadOnlySpan<byte> row) =>
        Start..(IsQuoted ? End : Start + row[Start..End].TrimEnd("\r\u001A"u8).Length);
}
