using System.Buffers;
using System.Security.Cryptography;
using System.Text;
using System.Text.Unicode;
using Unembed.Text;

namespace Unembed.Rows.Scripts;

/// <summary>The settings under which a row was read, and must be written.</summary>
/// <param name="Database">Empty for the one that the client is connected to.</param>
/// <param name="Charset">The database's name for the character set of the values.</param>
/// <param name="TimeZone">The zone of MySQL's timestamps; empty where none is known.</param>
internal sealed record ScriptSettings(string Database, string Charset, string TimeZone);

/// <summary>A cell's change in one dialect.</summary>
/// <param name="Value">What to assign.</param>
/// <param name="IsDue">A condition that holds only while the cell has the value that is to be replaced.</param>
/// <param name="IsDone">A condition that holds only once it has the other.</param>
internal sealed record CellSql(SqlText Value, SqlText IsDue, SqlText IsDone);

/// <summary>Writes a patch, or its undo file, in one dialect.</summary>
/// <remarks>
/// Each row has one update, which commits by itself: its triggers fire once, and nothing stays locked. After it, the
/// script lists each cell that does not hold the new value. Every name and value is quoted anew, and none stands in a
/// comment.
/// </remarks>
internal abstract class UpdateScript(Stream output)
{
    private const int SpillBytes = 64 * 1024;

    private readonly List<ReadOnlyMemory<byte>> pending = [];
    private readonly ArrayBufferWriter<byte> buffer = new();
    private ScriptSettings? settings;

    /// <summary>Those of the row being written.</summary>
    protected ScriptSettings Settings => settings!;

    protected abstract char NameQuote { get; }

    public static UpdateScript For(SqlDialect dialect, Stream output) => dialect switch
    {
        SqlDialect.MySql => new MySqlScript(output),
        SqlDialect.Postgres => new PostgresScript(output),
        _ => new SqliteScript(output),
    };

    public void Comment(string text) => Write($"-- {text}\n");

    /// <summary>Has the script look, before any change, whether the server can take a value of this size.</summary>
    /// <param name="bytes">The size of the largest value in the undo file.</param>
    /// <param name="stops">Whether the script then stops, or only says so.</param>
    public virtual void CheckRoomFor(long bytes, bool stops)
    {
    }

    public ValueTask AddAsync(ScriptSettings next, RowChange row, CancellationToken cancellation)
    {
        var before = settings;
        settings = next;
        Adopt(before, next);

        var table = row.Table;
        var key = SqlText.Join(" AND ", row.Key.Select(part => Equal(table, part)));
        var cells = Spell(row);
        WriteUpdate(row, key, cells);
        foreach (var (change, cell) in row.Cells.Zip(cells))
        {
            SqlText place = $"{NameOf(table, change.Column.Name)} of {NameOf(table)} where {key}";
            Write($"{Spared(place.ToArray())} WHERE NOT EXISTS ");
            Write($"(SELECT 1 FROM {Target(table)} WHERE {key} AND {cell.IsDone});\n");
        }

        return SpillAsync(SpillBytes, cancellation);
    }

    /// <param name="lastLine">A comment, by which a script that was cut short can be told from a whole one.</param>
    /// <param name="cancellation">Stops the writing.</param>
    public ValueTask CompleteAsync(string lastLine, CancellationToken cancellation)
    {
        if (settings is not null)
        {
            End();
        }

        Comment(lastLine);
        return SpillAsync(atBytes: 0, cancellation);
    }

    protected static string Sha256(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    /// <summary>Writes the statements that bring the client from one row's settings to the next one's.</summary>
    protected virtual void Adopt(ScriptSettings? before, ScriptSettings next)
    {
    }

    /// <summary>Spells each cell of a row. It may write statements that are to come before the update.</summary>
    protected abstract CellSql[] Spell(RowChange row);

    protected abstract SqlText Literal(SqlColumn column, SqlValue value);

    /// <summary>A statement that shows the text, up to its <c>WHERE</c>.</summary>
    protected abstract SqlText Spared(byte[] text);

    /// <summary>The table as <c>UPDATE</c> and <c>FROM</c> take it.</summary>
    protected virtual SqlText Target(SqlTable table) => NameOf(table);

    protected virtual void End()
    {
    }

    /// <summary>Converts a name from the character set that it was read in, which was not UTF-8.</summary>
    protected virtual byte[] InScriptCharset(byte[] name) => name;

    protected SqlText NameOf(SqlTable table)
    {
        var name = NameOf(table, table.Name.Table);
        return table.Name.Schema == "" ? name : SqlText.Join(".", [NameOf(table, table.Name.Schema), name]);
    }

    protected SqlText NameOf(SqlTable table, string name)
    {
        var quoted = Quote(name);
        var legacy = table.HasLegacyNames ? TextEncodings.Windows1252.GetBytes(quoted) : [];

        // Among such names there can be one whose bytes happen to be UTF-8 too, and were read so.
        var isLegacy = !Utf8.IsValid(legacy) && TextEncodings.Windows1252.GetString(legacy) == quoted;
        return new SqlText(isLegacy ? InScriptCharset(legacy) : Encoding.UTF8.GetBytes(quoted));
    }

    protected string Quote(string name) =>
        $"{NameQuote}{name.Replace($"{NameQuote}", $"{NameQuote}{NameQuote}")}{NameQuote}";

    protected void Write(SqlText sql) => pending.AddRange(sql.Pieces);

    private SqlText Equal(SqlTable table, KeyPart part) =>
        $"{NameOf(table, part.Column.Name)} = {Literal(part.Column, part.Value)}";

    /// <summary>
    /// Of several cells, each has a guard of its own, so that an edit to one does not hold up the rest.
    /// </summary>
    private void WriteUpdate(RowChange row, SqlText key, CellSql[] cells)
    {
        var names = Array.ConvertAll(row.Cells, change => NameOf(row.Table, change.Column.Name));
        Write($"UPDATE {Target(row.Table)} SET ");
        if (cells is [var only])
        {
            Write($"{names[0]} = {only.Value}");
        }
        else
        {
            Write(SqlText.Join(", ", names.Zip(cells, SqlText (name, cell) =>
                $"{name} = CASE WHEN {cell.IsDue} THEN {cell.Value} ELSE {name} END")));
        }

        foreach (var column in row.Table.Columns.Where(column => column.Is(ColumnTraits.AutoUpdated)))
        {
            var name = NameOf(row.Table, column.Name);
            Write($", {name} = {name}");
        }

        Write($" WHERE {key} AND ({SqlText.Join(" OR ", cells.Select(cell => cell.IsDue))});\n");
    }

    /// <summary>Gathers the small pieces. A large one goes out as it is.</summary>
    private async ValueTask SpillAsync(int atBytes, CancellationToken cancellation)
    {
        foreach (var piece in pending)
        {
            if (piece.Length < SpillBytes)
            {
                buffer.Write(piece.Span);
                continue;
            }

            await FlushAsync();
            await output.WriteAsync(piece, cancellation);
        }

        pending.Clear();
        if (buffer.WrittenCount >= atBytes)
        {
            await FlushAsync();
        }

        async ValueTask FlushAsync()
        {
            await output.WriteAsync(buffer.WrittenMemory, cancellation);
            buffer.ResetWrittenCount();
        }
    }
}
