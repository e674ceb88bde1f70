using System.Buffers;
using System.Text;

namespace Unembed.Containers.Sql.Patches;

/// <summary>
/// For PostgreSQL 11 and later. Each value is a string of no type, which the server reads as its column's.
/// </summary>
internal sealed class PostgresScript(Stream output) : PatchScript(output)
{
    private const string Spared = "pg_temp.unembed_spared";

    private static readonly SearchValues<byte> Special = SearchValues.Create("'\\\0\n\r\u001A"u8);

    protected override char NameQuote => '"';

    private string Charset => Session!.Charset == "" ? "utf8" : Session.Charset;

    protected override void Adopt(SqlSession? before, SqlSession session)
    {
        var connects = before?.Scope.Database != session.Scope.Database;
        if (connects && before is not null)
        {
            End();
        }

        if (connects && session.Scope.Database != "")
        {
            Write($"\\connect -reuse-previous=on \"dbname='{session.Scope.Database}'\"\n");
        }

        if (connects || before?.Charset != session.Charset)
        {
            Write($"SET client_encoding = '{Charset}';\n");
        }

        if (connects)
        {
            Write($"SET bytea_output = 'hex';\nCREATE TEMPORARY TABLE {Spared} (spared text);\n");
        }
    }

    protected override void WriteValue(SqlColumn column, SqlValue value) => WriteText(TextOf(column, value));

    /// <remarks>
    /// <c>concat</c> gives any type as a dump has it. A cast would drop the spaces that pad a <c>char</c>.
    /// </remarks>
    protected override void WriteGuard(SqlColumn column, SqlValue value)
    {
        var dumped = $"convert_to(concat({Quote(column.Name)}), '{Charset}')";
        Write($"encode(sha256({dumped}), 'hex') = '{Sha256(TextOf(column, value))}'");
    }

    protected override void BeginSpared(ReadOnlySpan<byte> text)
    {
        Write($"INSERT INTO {Spared} SELECT ");
        WriteText(text);
    }

    protected override void End() => Write($"SELECT spared FROM {Spared};\nDROP TABLE {Spared};\n");

    private static byte[] TextOf(SqlColumn column, SqlValue value) =>
        value.Kind == CellKind.Hex || column.Is(ColumnTraits.Binary)
            ? Encoding.ASCII.GetBytes(@"\x" + Convert.ToHexStringLower(value.Bytes))
            : value.Bytes;

    private void WriteText(ReadOnlySpan<byte> text)
    {
        Write(text.ContainsAny("\\\0\n\r\u001A"u8) ? "E" : "");
        WriteString(text, Special, special => special switch
        {
            '\'' => "''",
            '\\' => @"\\",
            '\n' => @"\n",
            '\r' => @"\r",
            _ => $@"\x{(int)special:x2}",
        });
    }
}
