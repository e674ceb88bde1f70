using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Unicode;

namespace Unembed.Containers.Sql.Patches;

/// <summary>For MySQL and MariaDB. Each update commits by itself, so that no row stays locked.</summary>
internal sealed class MySqlScript(Stream output) : PatchScript(output)
{
    private static readonly SearchValues<byte> Special = SearchValues.Create("'\\\0\n\r\u001A"u8);

    protected override char NameQuote => '`';

    private string Charset => Session!.Charset == "" ? "utf8mb4" : Session.Charset;

    /// <summary>Whether the text of a dump with these settings can be compared with the site's.</summary>
    public static bool CanGuard(SqlSession session) =>
        session.IsUtf8 || session.Charset == "binary" || CodePageOf(session.Charset) is not null;

    protected override void Adopt(SqlSession? before, SqlSession session)
    {
        if (before is null)
        {
            // Strict, so that a value too long is refused and not cut. Dates that the site has stay valid.
            Write("SET SESSION sql_mode = 'STRICT_ALL_TABLES,ALLOW_INVALID_DATES', autocommit = 1;\n");
        }

        if (before?.Charset != session.Charset)
        {
            Write($"SET NAMES {Charset};\n");
        }

        if (before?.TimeZone != session.TimeZone && session.TimeZone != "")
        {
            Write("SET time_zone = ");
            WriteText(Encoding.UTF8.GetBytes(session.TimeZone));
            Write(";\n");
        }

        if (before?.Scope.Database != session.Scope.Database && session.Scope.Database != "")
        {
            Write($"USE {Quote(session.Scope.Database)};\n");
        }
    }

    protected override void WriteValue(SqlColumn column, SqlValue value)
    {
        if (value.Kind == CellKind.Number)
        {
            Write(column.Is(ColumnTraits.Float) ? Widened(value.Bytes) : Encoding.ASCII.GetString(value.Bytes));
        }
        else if (column.Is(ColumnTraits.Bits))
        {
            // It is dumped as bytes, but compared as a number.
            var number = new BigInteger(value.Bytes, isUnsigned: true, isBigEndian: true);
            Write(number.ToString(CultureInfo.InvariantCulture));
        }
        else if (IsRaw(column, value) || (Session!.IsUtf8 && !Utf8.IsValid(value.Bytes)))
        {
            Write(column.Is(ColumnTraits.Json) ? "_utf8mb4 X'" : "X'");
            WriteHex(value.Bytes);
            Write("'");
        }
        else
        {
            WriteText(value.Bytes);
        }
    }

    /// <remarks>
    /// Text is compared in utf8mb4, whatever the dump is in. A narrower one has <c>?</c> for what does not fit, and
    /// such a cell must be spared, or the patch would write the <c>?</c> into the site.
    /// </remarks>
    protected override void WriteGuard(SqlColumn column, SqlValue value)
    {
        var (name, isRaw) = (Quote(column.Name), IsRaw(column, value));
        var bytes = isRaw || Session!.IsUtf8
            ? value.Bytes
            : Encoding.Convert(CodePageOf(Charset)!, Encoding.UTF8, value.Bytes);
        Write($"SHA2({(isRaw ? name : $"CONVERT({name} USING utf8mb4)")}, 256) = '{Sha256(bytes)}'");
    }

    protected override void BeginSpared(ReadOnlySpan<byte> text)
    {
        Write("SELECT ");
        WriteText(text);
        Write(" AS spared FROM DUAL");
    }

    /// <summary>A <c>float</c> is compared as a <c>double</c>, in which its 0.1 is 0.10000000149011612.</summary>
    private static string Widened(byte[] number) =>
        float.TryParse(number, CultureInfo.InvariantCulture, out var single) && float.IsFinite(single)
            ? ((double)single).ToString("e16", CultureInfo.InvariantCulture)
            : Encoding.ASCII.GetString(number);

    private static Encoding? CodePageOf(string charset) => CodePagesEncodingProvider.Instance.GetEncoding(charset switch
    {
        "latin1" or "ascii" => "windows-1252",
        "cp1250" or "cp1251" or "cp1256" or "cp1257" => $"windows-{charset[2..]}",
        _ => charset,
    });

    /// <summary>Whether the dump has the bytes as they are stored, and not converted to its character set.</summary>
    private bool IsRaw(SqlColumn column, SqlValue value) =>
        column.Is(ColumnTraits.Binary) || value.Kind == CellKind.Hex || Charset == "binary";

    private void WriteText(ReadOnlySpan<byte> text) => WriteString(text, Special, special => special switch
    {
        '\'' => "''",
        '\0' => @"\0",
        '\n' => @"\n",
        '\r' => @"\r",
        '\u001A' => @"\Z",
        _ => @"\\",
    });
}
