using System.Text;
using System.Text.Unicode;
using Unembed.Layers;
using Unembed.Rows;
using Unembed.Text;

namespace Unembed.Containers.Sql;

/// <summary>Finds the values of a row that are to be rewritten.</summary>
internal sealed class RowSearch(DumpState state, RowCells row)
{
    /// <param name="text">The row, whose cells have been matched with their columns.</param>
    /// <param name="filter">What is wanted.</param>
    /// <param name="number">How many rows the dump has had, with this one.</param>
    /// <param name="line">Where it begins.</param>
    public RecordContent Run(ReadOnlySpan<byte> text, PartFilter filter, long number, long line)
    {
        var parts = new List<Part>();
        var labels = new Labels();
        foreach (var (index, cell) in row.Cells.Index())
        {
            var raw = text[cell.Range];
            if (raw.Length <= Labels.MaxBytes && cell.Kind is CellKind.Text or CellKind.Number)
            {
                labels.Add([row.Columns[index].Name], cell.Escaping.ToName(raw));
            }
            else if (cell.Kind == CellKind.Text && Claim.MayBe(raw))
            {
                labels.AddClaim([row.Columns[index].Name], cell.Escaping.ToName(raw));
            }
            else if (cell.Kind == CellKind.Hex && Claim.MayBe(raw))
            {
                // A digest in a binary column.
                labels.AddClaim([row.Columns[index].Name], raw.ToName());
            }

            if (!cell.IsString || !filter(raw, cell.Escaping))
            {
                continue;
            }

            if (state.Session.Syntax.Dialect == SqlDialect.Unknown && cell.AsBytea is null && raw.Contains((byte)'\\'))
            {
                return RecordContent.Failed(SqlFindings.UnknownDialect(line));
            }

            parts.Add(PartOf(index, raw));
        }

        if (parts.Count == 0)
        {
            return default;
        }

        var reason = ReasonToStay(text, line);
        return new RecordContent(reason is null ? new Contents(parts, labels) : null, reason)
        {
            IsLeftOnPurpose = true,
            Path = state.Target!.Table.Parts,
            Name = RowNames.Of(state, row, text, number),
            Encoding = state.Session.IsUtf8 && Utf8.IsValid(text) ? Encoding.UTF8 : Encoding.ASCII,
        };
    }

    private Part PartOf(int index, ReadOnlySpan<byte> spelled)
    {
        var cell = row.Cells[index];
        var column = row.Columns[index];
        var escaping = row.EscapingOf(index);

        // The dump has in Latin-1 what the site reads in UTF-8. If it has UTF-8, the site connects in Latin-1 too.
        var isNarrowed = state.Session.Charset == "latin1"
            && column.StoresUtf8
            && !cell.IsBinary
            && cell.Escaping == MySqlEscaping.SingleQuoted
            && (Ascii.IsValid(spelled) || !Utf8.IsValid(spelled));
        return new Part([column.Name], cell.Range, isNarrowed ? Latin1Escaping.Instance : escaping)
        {
            Kind = cell.IsBinary || column.Is(ColumnTraits.Binary) ? ValueKind.Bytes : ValueKind.Unknown,
            Veto = (raw, edits) => Refusal(column, escaping, raw, edits),
        };
    }

    private Finding? Refusal(SqlColumn column, Escaping escaping, ReadOnlyMemory<byte> raw, IReadOnlyList<Edit> edits)
    {
        var room = new ColumnRoom(state.Session.Syntax.Dialect, state.Session.IsUtf8);
        var before = new Lazy<byte[]>(() => RowCells.Decode(raw.Span, escaping));
        return room.Refusal(column, before, RowCells.Decode(Splice.ToArray(raw, edits), escaping));
    }

    private Finding? ReasonToStay(ReadOnlySpan<byte> text, long line)
    {
        var table = state.Target!.Table;
        if (table is { Database: "mysql", Table: "proc" or "event" })
        {
            return SqlFindings.NotRows(line);
        }

        var isSearchIndex = state.Session.Syntax.Dialect == SqlDialect.Sqlite
            && table.Table.EndsWith("_content", StringComparison.Ordinal)
            && row.Columns is [{ Name: "id" or "docid" }, { Name: ['c', '0', ..] }, ..];
        if (isSearchIndex)
        {
            return SqlFindings.SearchIndex(line);
        }

        var mayBePlainText = row.Columns[0].Name == "column 1" && text.IndexOf("'plain_text'"u8) >= 0;
        return mayBePlainText ? SqlFindings.MayBePlainText(line) : null;
    }
}
