using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Unicode;
using Unembed.Verification.Dumps;

namespace Unembed.Verification.Scripts;

/// <summary>For MySQL and MariaDB. Text is compared in utf8mb4, and since version 2 it is also sent in it.</summary>
internal sealed class MySqlForms(ScriptFile file) : ScriptForms(file)
{
    /// <summary>A value up to this size needs no look at <c>max_allowed_packet</c>.</summary>
    private const int AlwaysFits = 256 * 1024;

    private readonly MySqlPieces pieces = new();
    private ScriptLine? roomCheck;
    private bool hasRows;

    public override (string Before, string After) Spared => ("SELECT ", " AS spared FROM DUAL");

    protected override string ScriptCharset => IsFirstVersion && Settings.Charset != "" ? Settings.Charset : "utf8mb4";

    public override IEnumerable<string> Opening(RowSettings? before)
    {
        if (before is null)
        {
            yield return "SET SESSION sql_mode = 'STRICT_ALL_TABLES,ALLOW_INVALID_DATES', autocommit = 1;";
        }

        if (before is null || (IsFirstVersion && before.Charset != Settings.Charset))
        {
            yield return $"SET NAMES {ScriptCharset};";
        }

        if (before?.TimeZone != Settings.TimeZone && Settings.TimeZone != "")
        {
            yield return $"SET time_zone = '{Settings.TimeZone}';";
        }

        if (before?.Database != Settings.Database && Settings.Database != "")
        {
            yield return $"USE `{Settings.Database.Replace("`", "``", StringComparison.Ordinal)}`;";
        }
    }

    public override bool TakePreparation(ScriptLine line)
    {
        var isRoomCheck = line.Is("SET SESSION sql_mode = IF(") || line.Is("SELECT 'Raise ");
        if (isRoomCheck && roomCheck is null && !hasRows)
        {
            roomCheck = line.Kept();
            return true;
        }

        return pieces.TakeAssignment(line);
    }

    public override void EndRow()
    {
        hasRows = true;
        pieces.Clear();
    }

    public override void End(long largest)
    {
        pieces.Clear();
        if (IsFirstVersion || largest <= AlwaysFits)
        {
            if (roomCheck is not null)
            {
                throw roomCheck.Fault("No value is so large as to need this statement.");
            }

            return;
        }

        var line = roomCheck
            ?? throw new ScriptException(new Place(1, 1), "It lacks the statement that looks at max_allowed_packet.");
        var isTooLow = $"@@max_allowed_packet < {largest}";
        var megabytes = (largest >> 20) + 2;
        var advice = $"'Raise the max_allowed_packet of the server to {megabytes}M before you run the undo file'";
        line.ExpectLast(File.IsUndo
            ? $"SET SESSION sql_mode = IF({isTooLow}, {advice}, @@sql_mode);"
            : $"SELECT {advice} AS warning FROM DUAL WHERE {isTooLow};");
    }

    public override bool Finds(Literal written, DumpColumn column, Literal dumped)
    {
        if (dumped.Kind == LiteralKind.Number)
        {
            return column.Type == "float" ? IsWidened(written, dumped) : written.IsSameAs(dumped);
        }

        if (column.Type != "bit")
        {
            return written.IsSameAs(Sent(column, dumped));
        }

        return written.Kind == LiteralKind.Number
            && BigInteger.TryParse(Encoding.Latin1.GetString(written.Bytes), NumberStyles.None, null, out var number)
            && number == new BigInteger(dumped.Bytes, isUnsigned: true, isBigEndian: true);
    }

    public override CellForms Of(ChangedCell cell, bool isAlone)
    {
        var whole = OfWhole(cell, isAlone);
        var (from, to) = Direct(cell);
        if (IsFirstVersion || cell.Column.Type != "json"
            || JsonDifference.Between(Held(cell.Column, from), Held(cell.Column, to)) is not { } difference)
        {
            return whole;
        }

        // MariaDB's JSON is text, and is set as a whole. The first part that is read shows which way it is.
        var strings = new MySqlJsonForms(
            difference, pieces, line => ExpectName(line, cell.Column), WrongValue, WrongGuard);
        bool? setsStrings = null;
        return new CellForms(
            line => (SetsStrings(line) ? strings.Value : whole.Value)(line),
            line => (SetsStrings(line) ? strings.IsDue : whole.IsDue)(line),
            line => (SetsStrings(line) ? strings.IsDone : whole.IsDone)(line));

        bool SetsStrings(ScriptLine line) => setsStrings ??= line.Is("JSON_") || line.Is("SHA2(CONVERT(JSON_");
    }

    /// <summary>A <c>float</c> is compared as a <c>double</c>.</summary>
    private static bool IsWidened(Literal written, Literal dumped) =>
        written.Kind == LiteralKind.Number
        && double.TryParse(written.Bytes, NumberStyles.Float, CultureInfo.InvariantCulture, out var wide)
        && float.TryParse(dumped.Bytes, NumberStyles.Float, CultureInfo.InvariantCulture, out var narrow)
        && wide == narrow;

    /// <summary>Whether the dump has the bytes as they are stored, and not converted to its character set.</summary>
    private bool IsRaw(DumpColumn column, Literal value) =>
        (IsFirstVersion || column.Type != "json")
        && (column.IsBinary || value.Kind == LiteralKind.Hex || Settings.Charset == "binary");

    /// <summary>The bytes that the server hashes. It drops the spaces at the end of a <c>char</c>.</summary>
    private byte[] Held(DumpColumn column, Literal value)
    {
        if (column.IsBinary || value.Kind == LiteralKind.Hex)
        {
            return value.Bytes;
        }

        var text = Charsets.ToUtf8(value.Bytes, Settings.Charset);
        var isPadded = !IsFirstVersion && column.Type is "char" or "character" or "nchar";
        return isPadded ? text.AsSpan().TrimEnd((byte)' ').ToArray() : text;
    }

    private Literal Sent(DumpColumn column, Literal value)
    {
        var bytes = IsFirstVersion ? value.Bytes : Held(column, value);
        var isInvalid = ScriptCharset.StartsWith("utf8", StringComparison.Ordinal) && !Utf8.IsValid(bytes);
        return new Literal(IsRaw(column, value) || isInvalid ? LiteralKind.Hex : LiteralKind.Text, bytes);
    }

    private CellForms OfWhole(ChangedCell cell, bool isAlone)
    {
        var column = cell.Column;
        var (from, to) = Direct(cell);
        var sent = Sent(column, to);
        var isRaw = IsRaw(column, to);
        var hashOfFrom = HashOf(Held(column, from));
        var hashOfTo = HashOf(Held(column, to));
        return new CellForms(ExpectValue, ExpectDue, line => ExpectHolds(line, hashOfTo, isDue: false));

        void ExpectValue(ScriptLine line)
        {
            if (ScriptCharset is "utf8" or "utf8mb3" && sent.Kind == LiteralKind.Text
                && sent.Bytes.AsSpan().ContainsAnyInRange<byte>(0xF0, 0xFF))
            {
                throw line.Fault($"The server will stop here: {ScriptCharset} cannot hold this value. Migrate again.");
            }

            var isConverted = !isAlone && !isRaw && column.Charset != "" && column.Type != "json";
            var isCast = !isAlone && column.Type == "json";
            line.Expect(isCast ? "/*!50708 CAST(*/" : "");
            line.Expect(isConverted ? "CONVERT(" : "");
            line.Expect(IsFirstVersion && column.Type == "json" && sent.Kind == LiteralKind.Hex ? "_utf8mb4 " : "");
            pieces.Expect(line, sent, WrongValue);
            line.Expect(isConverted ? $" USING {column.Charset})" : "");
            line.Expect(isCast ? "/*!50708 AS JSON)*/" : "");
        }

        void ExpectDue(ScriptLine line)
        {
            ExpectHolds(line, hashOfFrom, isDue: true);
            pieces.ExpectGuard(line, sent, WrongValue);
        }

        void ExpectHolds(ScriptLine line, Literal hash, bool isDue)
        {
            line.Expect(isRaw ? "SHA2(" : "SHA2(CONVERT(");
            ExpectName(line, column);
            line.Expect(isRaw ? ", 256) = " : " USING utf8mb4), 256) = ");
            line.ExpectValue(hash, WrongGuard(isDue));
        }
    }
}
