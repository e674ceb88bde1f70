using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Unicode;

namespace Unembed.Rows.Scripts;

/// <summary>For MySQL and MariaDB.</summary>
/// <remarks>
/// Text is written and compared in utf8mb4, whatever it was read in. A narrower character set has <c>?</c> for what
/// does not fit, and such a cell must be spared, or the patch would write the <c>?</c> into the site.
/// </remarks>
internal sealed class MySqlScript(Stream output) : UpdateScript(output)
{
    /// <summary>Even as hex, this fits in the smallest <c>max_allowed_packet</c> that was ever the default.</summary>
    private const int PieceBytes = 256 * 1024;

    private static readonly SearchValues<byte> Special = SearchValues.Create("'\\\0\n\r\u001A"u8);

    /// <summary>How many variables the present row has filled.</summary>
    private int variables;

    /// <summary>Whether the present row is too large for one statement.</summary>
    private bool isInPieces;

    protected override char NameQuote => '`';

    /// <summary>Whether it is certain what characters the text of a row stands for.</summary>
    public static bool CanSpell(RowChange row, string charset)
    {
        return MySqlCharsets.IsKnown(charset)
            && row.Key.All(part => IsCertain(part.Column, part.Value))
            && row.Cells.All(cell => IsCertain(cell.Column, cell.From));

        bool IsCertain(SqlColumn column, SqlValue value) =>
            column.Is(ColumnTraits.Bits)
            || IsRaw(column, value, charset)
            || Utf8.IsValid(MySqlCharsets.ToUtf8(value.Bytes, charset));
    }

    public override void CheckRoomFor(long bytes, bool stops)
    {
        if (bytes <= PieceBytes)
        {
            return;
        }

        var megabytes = (bytes >> 20) + 2;
        SqlText isTooLow = $"@@max_allowed_packet < {bytes}";
        SqlText advice = $"'Raise the max_allowed_packet of the server to {megabytes}M before you run the undo file'";
        if (stops)
        {
            // Outside a routine there is no other way to fail with a message, and only on a condition.
            Write($"SET SESSION sql_mode = IF({isTooLow}, {advice}, @@sql_mode);\n");
        }
        else
        {
            Write($"SELECT {advice} AS warning FROM DUAL WHERE {isTooLow};\n");
        }
    }

    protected override void Adopt(ScriptSettings? before, ScriptSettings next)
    {
        if (before is null)
        {
            // Strict, so that a value too long is refused and not cut. Dates that the site has stay valid.
            Write($"SET SESSION sql_mode = 'STRICT_ALL_TABLES,ALLOW_INVALID_DATES', autocommit = 1;\n");
            Write($"SET NAMES utf8mb4;\n");
        }

        if (before?.TimeZone != next.TimeZone && next.TimeZone != "")
        {
            Write($"SET time_zone = {Text(Encoding.UTF8.GetBytes(next.TimeZone))};\n");
        }

        if (before?.Database != next.Database && next.Database != "")
        {
            Write($"USE {Quote(next.Database)};\n");
        }
    }

    protected override CellSql[] Spell(RowChange row)
    {
        variables = 0;
        isInPieces = row.Cells.Sum(cell => (long)cell.To.Bytes.Length) > PieceBytes;
        return Array.ConvertAll(row.Cells, cell =>
        {
            var name = NameOf(row.Table, cell.Column.Name);
            var from = BytesOf(cell.Column, cell.From);
            var to = BytesOf(cell.Column, cell.To);
            return cell.Column.Is(ColumnTraits.Json) && MySqlJson.Between(from, to) is { } json
                ? SpellStrings(name, json)
                : SpellWhole(name, cell, from, to, isAlone: row.Cells.Length == 1);
        });
    }

    protected override SqlText Literal(SqlColumn column, SqlValue value)
    {
        if (value.Kind == CellKind.Number)
        {
            return new SqlText(column.Is(ColumnTraits.Float) ? Widened(value.Bytes) : value.Bytes);
        }

        if (column.Is(ColumnTraits.Bits))
        {
            // It is dumped as bytes, but compared as a number.
            var number = new BigInteger(value.Bytes, isUnsigned: true, isBigEndian: true);
            return $"{number.ToString(CultureInfo.InvariantCulture)}";
        }

        return Piece(BytesOf(column, value), IsRaw(column, value, Settings.Charset));
    }

    protected override SqlText Spared(byte[] text) => $"SELECT {Text(text)} AS spared FROM DUAL";

    protected override byte[] InScriptCharset(byte[] name) => MySqlCharsets.ToUtf8(name, Settings.Charset);

    /// <summary>A <c>float</c> is compared as a <c>double</c>, in which its 0.1 is 0.10000000149011612.</summary>
    private static byte[] Widened(byte[] number) =>
        float.TryParse(number, CultureInfo.InvariantCulture, out var single) && float.IsFinite(single)
            ? Encoding.ASCII.GetBytes(((double)single).ToString("e16", CultureInfo.InvariantCulture))
            : number;

    private static SqlText Hashes(SqlText expression, ReadOnlySpan<byte> bytes) =>
        $"SHA2({expression}, 256) = '{Sha256(bytes)}'";

    private static SqlText InUtf8(SqlText expression) => $"CONVERT({expression} USING utf8mb4)";

    private static SqlText Piece(ReadOnlySpan<byte> bytes, bool isHex)
    {
        if (isHex)
        {
            return $"X'{SqlText.Hex(bytes)}'";
        }

        return Text(bytes);
    }

    private static SqlText Text(ReadOnlySpan<byte> text) => SqlText.Quoted(text, Special, special => special switch
    {
        '\'' => "''",
        '\0' => @"\0",
        '\n' => @"\n",
        '\r' => @"\r",
        '\u001A' => @"\Z",
        _ => @"\\",
    });

    /// <summary>Whether the value has the bytes as they are stored, and not converted to a character set.</summary>
    private static bool IsRaw(SqlColumn column, SqlValue value, string charset) =>
        !column.Is(ColumnTraits.Json)
        && (column.Is(ColumnTraits.Binary) || value.Kind == CellKind.Hex || charset == "binary");

    private byte[] BytesOf(SqlColumn column, SqlValue value)
    {
        if (column.Is(ColumnTraits.Binary) || value.Kind == CellKind.Hex)
        {
            return value.Bytes;
        }

        var text = MySqlCharsets.ToUtf8(value.Bytes, Settings.Charset);
        return column.Is(ColumnTraits.Padded) ? text.AsSpan().TrimEnd((byte)' ').ToArray() : text;
    }

    private CellSql SpellWhole(SqlText name, CellChange cell, byte[] from, byte[] to, bool isAlone)
    {
        var isRaw = IsRaw(cell.Column, cell.To, Settings.Charset);
        var held = isRaw ? name : InUtf8(name);
        var conditions = new List<SqlText> { Hashes(held, from) };
        var value = Send(to, isHex: isRaw, conditions);
        if (!isAlone && !isRaw && cell.Column.Charset != "")
        {
            // The branches of a CASE must be in one character set.
            value = $"CONVERT({value} USING {cell.Column.Charset})";
        }
        else if (!isAlone && cell.Column.Is(ColumnTraits.Json))
        {
            // And of one type, or MySQL would parse a spared cell anew. MariaDB takes these for comments.
            value = $"/*!50708 CAST(*/{value}/*!50708 AS JSON)*/";
        }

        return new CellSql(value, SqlText.Join(" AND ", conditions), Hashes(held, to));
    }

    /// <remarks>The rest may be as it was dumped, or as MySQL has parsed it again in loading that dump.</remarks>
    private CellSql SpellStrings(SqlText name, MySqlJson json)
    {
        var due = new List<SqlText>();
        var done = new List<SqlText>();
        var assignments = new List<SqlText>();
        foreach (var change in json.Strings)
        {
            var held = InUtf8($"JSON_UNQUOTE(JSON_EXTRACT({name}, {Text(change.Path)}))");
            due.Add(Hashes(held, change.From));
            done.Add(Hashes(held, change.To));
            assignments.Add($"{Text(change.Path)}, {Send(change.To, isHex: false, due)}");
        }

        var emptied = SqlText.Join(", ", json.Strings.Select(SqlText (change) => $"{Text(change.Path)}, ''"));
        var reparsed = InUtf8($"JSON_EXTRACT({Send(json.Rest, isHex: false, due)}, '$')");
        var rest = InUtf8($"JSON_REPLACE({name}, {emptied})");
        SqlText hasRest = $"SHA2({rest}, 256) IN ('{Sha256(json.Rest)}', SHA2({reparsed}, 256))";
        return new CellSql(
            $"JSON_REPLACE({name}, {SqlText.Join(", ", assignments)})",
            SqlText.Join(" AND ", [.. due, hasRest]),
            SqlText.Join(" AND ", [.. done, hasRest]));
    }

    /// <summary>
    /// An expression for a value. A large row's values are first put into variables, a piece to each.
    /// </summary>
    /// <param name="bytes">The value.</param>
    /// <param name="isHex">Whether it is to be sent as bytes, and not as text.</param>
    /// <param name="conditions">Gets the condition that the pieces are whole. A new connection has lost them.</param>
    private SqlText Send(ReadOnlySpan<byte> bytes, bool isHex, List<SqlText> conditions)
    {
        if (!isInPieces || bytes.IsEmpty)
        {
            return Piece(bytes, isHex);
        }

        var names = new List<SqlText>();
        for (var rest = bytes; !rest.IsEmpty;)
        {
            var length = Math.Min(rest.Length, PieceBytes);
            while (!isHex && length < rest.Length && rest[length] is >= 0x80 and < 0xC0)
            {
                length++;
            }

            names.Add($"@unembed_{++variables}");
            Write($"SET {names[^1]} = {Piece(rest[..length], isHex)};\n");
            rest = rest[length..];
        }

        SqlText whole = $"CONCAT({SqlText.Join(", ", names)})";
        conditions.Add(Hashes(whole, bytes));
        return whole;
    }
}
