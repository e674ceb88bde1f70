using System.Buffers;
using System.Security.Cryptography;
using System.Text;
using Unembed.Text;

namespace Unembed.Containers.Sql.Patches;

/// <summary>One cell to set, if it still holds the other value.</summary>
/// <param name="Table">Its table, with the key.</param>
/// <param name="Key">The row's value for each column of the key.</param>
/// <param name="Column">Its column.</param>
/// <param name="From">What it must hold.</param>
/// <param name="To">What it gets.</param>
internal sealed record CellUpdate(
    SqlTable Table, (SqlColumn Column, SqlValue Value)[] Key, SqlColumn Column, SqlValue From, SqlValue To)
{
    public CellUpdate Reversed() => this with { From = To, To = From };
}

/// <summary>Writes a patch, or its undo file, in one dialect.</summary>
/// <remarks>
/// Nothing is copied from the dump as it was spelled there: every name and value is quoted anew, and none stands in a
/// comment. After each update the script looks whether the cell holds the new value, and lists it if not.
/// </remarks>
internal abstract class PatchScript(Stream output)
{
    private const int SpillBytes = 64 * 1024;

    private ArrayBufferWriter<byte> pending = new();

    /// <summary>The settings of the row being written.</summary>
    protected SqlSession? Session { get; private set; }

    protected abstract char NameQuote { get; }

    public static PatchScript For(SqlDialect dialect, Stream output) => dialect switch
    {
        SqlDialect.MySql => new MySqlScript(output),
        SqlDialect.Postgres => new PostgresScript(output),
        _ => new SqliteScript(output),
    };

    public void Comment(string text) => Write($"-- {text}\n");

    /// <param name="session">
    /// The settings under which the row was dumped. An empty database is the client's own.
    /// </param>
    /// <param name="update">What to do.</param>
    /// <param name="cancellation">Stops the writing.</param>
    public ValueTask AddAsync(SqlSession session, CellUpdate update, CancellationToken cancellation)
    {
        var before = Session;
        Session = session;
        Adopt(before, session);

        var table = update.Table.Name;
        var name = table.Schema == "" ? Quote(table.Table) : $"{Quote(table.Schema)}.{Quote(table.Table)}";
        var key = Capture(() => WriteKey(update));

        Write($"UPDATE {name} SET {Quote(update.Column.Name)} = ");
        WriteValue(update.Column, update.To);
        foreach (var column in update.Table.Columns.Where(column => column.Is(ColumnTraits.AutoUpdated)))
        {
            Write($", {Quote(column.Name)} = {Quote(column.Name)}");
        }

        WriteWhere(key, update.Column, update.From);
        Write(";\n");

        BeginSpared([.. Capture(() => Write($"{Quote(update.Column.Name)} of {name} where ")), .. key]);
        Write($" WHERE NOT EXISTS (SELECT 1 FROM {name}");
        WriteWhere(key, update.Column, update.To);
        Write(");\n");
        return pending.WrittenCount >= SpillBytes ? SpillAsync(cancellation) : default;
    }

    public ValueTask CompleteAsync(CancellationToken cancellation)
    {
        if (Session is not null)
        {
            End();
        }

        return SpillAsync(cancellation);
    }

    protected static string Sha256(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    /// <summary>Writes the statements that bring the client from one row's settings to the next one's.</summary>
    protected abstract void Adopt(SqlSession? before, SqlSession session);

    protected abstract void WriteValue(SqlColumn column, SqlValue value);

    /// <summary>Writes a condition that holds only if the column has exactly this value.</summary>
    protected abstract void WriteGuard(SqlColumn column, SqlValue value);

    /// <summary>Begins a statement that shows the text, up to its <c>WHERE</c>.</summary>
    protected abstract void BeginSpared(ReadOnlySpan<byte> text);

    protected virtual void End()
    {
    }

    protected string Quote(string name) =>
        $"{NameQuote}{name.Replace($"{NameQuote}", $"{NameQuote}{NameQuote}")}{NameQuote}";

    /// <summary>Names that were not UTF-8 were read as Windows-1252, which gives their bytes back.</summary>
    protected void Write(string sql) =>
        (Session is { IsUtf8: false } ? TextEncodings.Windows1252 : Encoding.UTF8).GetBytes(sql, pending);

    protected void WriteHex(ReadOnlySpan<byte> bytes)
    {
        Convert.TryToHexStringLower(bytes, pending.GetSpan(2 * bytes.Length), out var written);
        pending.Advance(written);
    }

    /// <summary>Writes a string in quotes, with each special byte as <paramref name="spell"/> gives it.</summary>
    protected void WriteString(ReadOnlySpan<byte> text, SearchValues<byte> special, Func<char, string> spell)
    {
        pending.Write("'"u8);
        for (var index = text.IndexOfAny(special); index >= 0; index = text.IndexOfAny(special))
        {
            pending.Write(text[..index]);
            Write(spell((char)text[index]));
            text = text[(index + 1)..];
        }

        pending.Write(text);
        pending.Write("'"u8);
    }

    private void WriteKey(CellUpdate update)
    {
        foreach (var (index, (column, value)) in update.Key.Index())
        {
            Write($"{(index == 0 ? "" : " AND ")}{Quote(column.Name)} = ");
            WriteValue(column, value);
        }
    }

    private void WriteWhere(byte[] key, SqlColumn column, SqlValue value)
    {
        Write(" WHERE ");
        pending.Write(key);
        Write(" AND ");
        WriteGuard(column, value);
    }

    private byte[] Capture(Action write)
    {
        var script = pending;
        pending = new ArrayBufferWriter<byte>();
        write();
        var captured = pending.WrittenSpan.ToArray();
        pending = script;
        return captured;
    }

    private async ValueTask SpillAsync(CancellationToken cancellation)
    {
        await output.WriteAsync(pending.WrittenMemory, cancellation);
        pending.ResetWrittenCount();
    }
}
