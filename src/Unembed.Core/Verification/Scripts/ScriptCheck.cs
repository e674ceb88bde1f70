using Unembed.Verification.Dumps;

namespace Unembed.Verification.Scripts;

/// <summary>A changed row with its table's definition.</summary>
/// <param name="Table">Its table.</param>
/// <param name="Columns">The column of each of its cells, where the table has one.</param>
/// <param name="Source">The row as it was dumped.</param>
/// <param name="Cells">The cells that an update must set.</param>
/// <param name="Settings">What it was dumped under.</param>
internal sealed record DueRow(
    DumpTable Table, DumpColumn?[] Columns, WrittenRow Source, ChangedCell[] Cells, RowSettings Settings)
{
    public required TableId Name { get; init; }
}

/// <summary>Holds the statements of one script against the changed rows, which come in the same order.</summary>
internal sealed class ScriptCheck(ScriptFile file, Engine engine)
{
    /// <summary>More than ever stand between two rows.</summary>
    private const int MostSettings = 12;

    private readonly ScriptForms forms = ScriptForms.For(engine, file);

    /// <summary>The statements between the last row's and <see cref="update"/>.</summary>
    private readonly List<ScriptLine> settings = [];
    private RowSettings? settled;
    private ScriptLine? update;

    /// <summary>Where the update's key begins, once that has been looked for.</summary>
    private int? keyStart;

    /// <summary>Reads up to the first update. Call it first.</summary>
    public void Start()
    {
        file.ReadHeader();
        ReadToUpdate();
    }

    /// <summary>Whether the next update names this row's table and key.</summary>
    public bool IsAt(DueRow row)
    {
        if (update is not { } line)
        {
            return false;
        }

        forms.Settings = row.Settings;
        line.Position = "UPDATE ".Length;
        line.Take("ONLY ");
        if (!TakeTable(line, row))
        {
            return false;
        }

        line.Position = keyStart ??= line.SkipPast(" WHERE ") ? line.Position : 0;
        return FaultInKey(line, row) is null;
    }

    /// <summary>Reads a row's statements, and on to the next update.</summary>
    public void Expect(DueRow row)
    {
        forms.Settings = row.Settings;
        foreach (var cells in row.Cells.Chunk(forms.IsFirstVersion ? 1 : row.Cells.Length))
        {
            var line = update ?? throw file.Fault("It ends here, and lacks an update.");
            ExpectSettings(forms.Opening(settled));
            settled = row.Settings;
            ExpectUpdate(line, row, cells);
            forms.EndRow();
            ReadToUpdate();
        }
    }

    /// <param name="largest">The size of the largest value that changed, as an undo may have to send it.</param>
    public void ExpectEnd(long largest)
    {
        if (update is not null)
        {
            throw update.Fault("This update is for no row that is left of those that changed.", position: 0);
        }

        forms.Settings = settled ?? forms.Settings;
        ExpectSettings(settled is null ? [] : forms.Closing());
        forms.End(largest);
    }

    private ScriptLine? ReadLine() => file.Next() is { } text ? new ScriptLine(text, file.Place.Line, engine) : null;

    private void ReadToUpdate()
    {
        settings.Clear();
        keyStart = null;
        for (update = ReadLine(); update?.Is("UPDATE ") == false; update = ReadLine())
        {
            if (!forms.TakePreparation(update))
            {
                settings.Add(update.Kept());
            }

            if (settings.Count > MostSettings)
            {
                throw Foreign(settings[0]);
            }
        }
    }

    private static ScriptException Foreign(ScriptLine line) =>
        line.Fault("This statement does not belong here, or an update before it is missing.");

    private void ExpectSettings(IEnumerable<string> statements)
    {
        var count = 0;
        foreach (var statement in statements)
        {
            var line = settings.ElementAtOrDefault(count++)
                ?? throw file.Fault($"'{statement}' is missing before this.");
            if (forms.Decode(line.Text.ToArray()) != statement)
            {
                throw line.Unexpected($"'{statement}'");
            }
        }

        if (count < settings.Count)
        {
            throw Foreign(settings[count]);
        }
    }

    private void ExpectUpdate(ScriptLine line, DueRow row, ChangedCell[] cells)
    {
        line.Position = 0;
        line.Expect($"UPDATE {forms.Before(row.Table)}");
        var start = line.Position;
        if (!TakeTable(line, row))
        {
            line.Position = start;
            throw line.Unexpected($"the table '{row.Name.Label}'");
        }

        var table = line.Since(start);
        var parts = Array.ConvertAll(cells, cell => forms.Of(cell, isAlone: cells.Length == 1));
        var key = ExpectKeyAhead(line, row);
        var names = ExpectAssignments(line, row, cells, parts);
        line.Expect(" WHERE ");
        line.Expect(key);
        line.Expect(forms.IsFirstVersion ? " AND " : " AND (");
        foreach (var (index, part) in parts.Index())
        {
            line.Expect(index == 0 ? "" : " OR ");
            part.IsDue(line);
        }

        line.ExpectLast(forms.IsFirstVersion ? ";" : ");");
        foreach (var (name, part) in names.Zip(parts))
        {
            var check = ReadLine() ?? throw file.Fault("It ends here, before the statement that lists a spared cell.");
            byte[] label = [.. name, .. " of "u8, .. table, .. " where "u8, .. key];
            check.Expect(forms.Spared.Before);
            check.ExpectValue(new Literal(LiteralKind.Text, label), "This is not the name of the cell that was set.");
            check.Expect($"{forms.Spared.After} WHERE NOT EXISTS (SELECT 1 FROM {forms.Before(row.Table)}");
            check.Expect([.. table, .. " WHERE "u8, .. key, .. " AND "u8]);
            part.IsDone(check);
            check.ExpectLast(");");
        }
    }

    /// <summary>The key is checked before the values, since an update of another row has other values too.</summary>
    /// <returns>The key as it is written.</returns>
    private byte[] ExpectKeyAhead(ScriptLine line, DueRow row)
    {
        var position = line.Position;
        if (!line.SkipPast(" WHERE "))
        {
            throw line.Fault("This update has no condition, or a quote that is not closed.", position: 0);
        }

        var start = line.Position;
        if (FaultInKey(line, row) is { } fault)
        {
            throw line.Fault(fault, start);
        }

        var key = line.Since(start);
        line.Position = position;
        return key;
    }

    /// <returns>Each cell's column as it is written.</returns>
    private List<byte[]> ExpectAssignments(ScriptLine line, DueRow row, ChangedCell[] cells, CellForms[] parts)
    {
        var names = new List<byte[]>();
        foreach (var (cell, part) in cells.Zip(parts))
        {
            line.Expect(names.Count == 0 ? " SET " : ", ");
            var start = line.Position;
            forms.ExpectName(line, cell.Column);
            names.Add(line.Since(start));
            line.Expect(" = ");
            if (cells.Length == 1)
            {
                part.Value(line);
                continue;
            }

            line.Expect("CASE WHEN ");
            part.IsDue(line);
            line.Expect(" THEN ");
            part.Value(line);
            line.Expect([.. " ELSE "u8, .. names[^1], .. " END"u8]);
        }

        foreach (var column in row.Table.Columns.Where(column => column.IsAutoUpdated))
        {
            line.Expect(", ");
            forms.ExpectName(line, column);
            line.Expect(" = ");
            forms.ExpectName(line, column);
        }

        return names;
    }

    /// <summary>SQLite takes a name in any case, so a definition and its rows can differ in that.</summary>
    private bool TakeTable(ScriptLine line, DueRow row)
    {
        var hasSchema = row.Name.Schema == "" || (forms.TakeName(line) == row.Name.Schema && line.Take("."));
        return hasSchema && forms.TakeName(line) is { } name && (name == row.Table.Id.Name || name == row.Name.Name);
    }

    /// <summary>Reads conditions until they make up a key of the table.</summary>
    private string? FaultInKey(ScriptLine line, DueRow row)
    {
        var columns = new List<DumpColumn>();
        do
        {
            var name = forms.TakeName(line);
            var index = Array.FindIndex(row.Columns, column => column is not null && column.Name == name);
            if (index < 0 || !line.Take(" = "))
            {
                break;
            }

            var column = row.Columns[index]!;
            if (line.TakeValue() is not { } written || row.Source.ValueAt(index) is not { } dumped
                || !forms.Finds(written, column, dumped))
            {
                return "This is not the key of the next row that changed: an update is missing, added or wrong.";
            }

            columns.Add(column);
        }
        while (IsKeyLonger(line, row, columns));

        return columns.Count > 0 && row.Table.HasKey(columns) ? null : "These columns are not a key of the table.";
    }

    /// <summary>Takes an <c>AND</c> that another column's value follows, and not the guard.</summary>
    private static bool IsKeyLonger(ScriptLine line, DueRow row, List<DumpColumn> columns)
    {
        var end = line.Position;
        var goesOn = columns.Count < row.Columns.Length && line.Take(" AND ") && line.TakeName() is not null
            && line.Is(" = ");
        line.Position = goesOn ? end + " AND ".Length : end;
        return goesOn;
    }
}
