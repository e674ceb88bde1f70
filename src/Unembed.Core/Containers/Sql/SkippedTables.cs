using Unembed.Fields;
using Unembed.Rows;

namespace Unembed.Containers.Sql;

/// <summary>Caches and sessions, whose rows go by unsearched. Each table gets one finding, when its rows end.</summary>
/// <param name="state">Tells which table the reader is in.</param>
/// <param name="fields">Can name those that are to be searched after all.</param>
internal sealed class SkippedTables(DumpState state, FieldPatterns fields)
{
    private SkippedTable? open;

    /// <summary>Whether the reader is among the rows of one.</summary>
    public bool IsInOne => state.IsInCache && !fields.Names(state.Target!.Table.Table);

    /// <summary>Whether one has rows that have not been reported.</summary>
    public bool HasOpen => open is not null;

    /// <summary>Whether the reader has gone on from that one to another table.</summary>
    public bool HasLeftOpen => open is not null && open.Name != state.Target?.Table;

    public void AddRow(long line, long payloadBytes)
    {
        open ??= new SkippedTable(state.Target!.Table, line, Bytes: 0);
        open = open with { Bytes = open.Bytes + payloadBytes };
    }

    /// <returns>The table that was open, if it has anything to report.</returns>
    public SkippedTable? Close()
    {
        var closed = open;
        open = null;
        return closed is { Bytes: > 0 } ? closed : null;
    }
}

/// <param name="Name">The table.</param>
/// <param name="Line">Where its first row is.</param>
/// <param name="Bytes">The base64 in its rows.</param>
internal sealed record SkippedTable(TableName Name, long Line, long Bytes);
