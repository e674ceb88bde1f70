using Unembed.Containers.Sql.Schema;
using Unembed.Rows;
using Unembed.Text;

namespace Unembed.Containers.Sql;

internal enum DumpPlace
{
    BetweenStatements,

    /// <summary>At the bracket of a row of an <c>INSERT</c>.</summary>
    BeforeRow,
    AfterRow,

    /// <summary>At the start of a line of <c>COPY</c> data.</summary>
    InCopy,
}

/// <summary>Text that holds no rows.</summary>
/// <param name="Length">How long it is.</param>
/// <param name="Definitions">What it says of tables, if anything.</param>
/// <param name="IsMalformed">Whether it cannot be read. Its length is then how far it was tried.</param>
internal readonly record struct Passage(int Length, List<Definition>? Definitions = null, bool IsMalformed = false);

/// <summary>All that reading a dump carries from one byte to the next. It follows the text between the rows.</summary>
internal sealed class DumpState(SqlSession session, KnownTables tables)
{
    /// <summary>A token this near the end of what has been read may be the start of a longer one.</summary>
    private const int Margin = 32;

    /// <summary>With more definitions than this still needed, the dump is not cut.</summary>
    private const int MaxSavedColumns = 5000;

    /// <summary>Begins a saved state. One of version 1 is bare base64.</summary>
    private const string VersionMark = "2:";

    public SqlSession Session { get; private set; } = session;

    public DumpPlace Place { get; set; }

    /// <summary>Where rows go; <see langword="null"/> for a <c>COPY</c> that is not in the text format.</summary>
    public RowTarget? Target
    {
        get;
        private set => (field, IsInCache) = (value, value?.Table.IsCacheOrSessions() ?? false);
    }

    public bool IsInCache { get; private set; }

    /// <summary>How many bytes were read in vain, in search of the ends of malformed statements.</summary>
    public long Wasted { get; set; }

    /// <summary>A cache gets one finding, so it must stay in one slice.</summary>
    public bool CanSave => !IsInCache && tables.Size <= MaxSavedColumns;

    public SqlTable? Definition => Target is null ? null : tables.Find(Target.Table);

    /// <summary>
    /// The latest <c>INSERT</c> up to its first row. The next one often repeats it, and need not be parsed.
    /// </summary>
    private byte[] Head { get; set; } = [];

    public static DumpState Start(SqlDialect dialect) => new(SqlSession.Of(dialect), new KnownTables());

    public static DumpState Load(string saved)
    {
        var isCurrent = saved.StartsWith(VersionMark, StringComparison.Ordinal);
        var bytes = Convert.FromBase64String(isCurrent ? saved[VersionMark.Length..] : saved);
        return SqlBinary.FromBytes(bytes, reader => new DumpState(
            SqlSession.Read(reader),
            KnownTables.Read(reader, isCurrent ? reader.ReadTable : reader.ReadTableOfVersion1))
        {
            Place = (DumpPlace)reader.ReadByte(),
            Target = RowTarget.Read(reader),
            Wasted = reader.ReadInt64(),
        });
    }

    /// <summary>Call it after a row.</summary>
    public string Save() => VersionMark + Convert.ToBase64String(SqlBinary.ToBytes(writer =>
    {
        Session.Write(writer);
        tables.Write(writer);
        writer.Write((byte)Place);
        Target!.Write(writer);
        writer.Write(Wasted);
    }));

    /// <summary>How far the next row is, where it follows in one of the two usual ways; otherwise -1.</summary>
    public int DistanceToRow(ReadOnlySpan<byte> afterRow)
    {
        var start = Math.Min(1, afterRow.Length);
        while (Infra.IsWhitespace(afterRow.At(start)))
        {
            start++;
        }

        var repeatsHead = afterRow.StartsWith((byte)';') && Head.Length > 0 && afterRow[start..].StartsWith(Head);
        start += repeatsHead ? Head.Length : 0;
        return (repeatsHead || afterRow.StartsWith((byte)',')) && afterRow.At(start) == '(' ? start : -1;
    }

    /// <summary>Follows the next comments, statement or start of an <c>INSERT</c>.</summary>
    /// <param name="text">What is unread.</param>
    /// <param name="isAll">Whether no more can be had.</param>
    /// <returns><see langword="null"/> where it takes more text to tell. Nothing has changed then.</returns>
    public Passage? Take(ReadOnlySpan<byte> text, bool isAll)
    {
        var first = SqlLexer.Over(text, Session.Syntax);
        if (first.Start > 0)
        {
            return first.Kind == SqlToken.End && !isAll ? null : new Passage(first.Start);
        }

        if (Place == DumpPlace.BetweenStatements && SqlSession.BeginsCommand(first))
        {
            return TakeCommand(text, isAll);
        }

        var last = first;
        var target = Place == DumpPlace.AfterRow ? NextRow(ref last) : RowTarget.TakeInsert(ref last, Session.Scope);
        last = target is null ? first : last;
        var isWhole = target is not null || TrySkip(ref last, text);
        if (!isAll && last.End + Margin > text.Length)
        {
            return null;
        }

        return !isWhole ? new Passage(last.End, IsMalformed: true)
            : target is null ? TakeStatement(first, text, last.End)
            : TakeHead(target, text[..last.Start]);
    }

    private RowTarget? NextRow(ref SqlLexer tokens) => tokens.Take(","u8) && tokens.Is("("u8) ? Target : null;

    /// <summary>Only a last statement of one line, such as <c>COMMIT</c>, can do without its delimiter.</summary>
    private bool TrySkip(ref SqlLexer tokens, ReadOnlySpan<byte> text)
    {
        var begins = Place == DumpPlace.AfterRow ? tokens.IsAny("ON AS RETURNING"u8) : Statements.Begins(tokens);
        if (!begins)
        {
            var isDelimiter = tokens.Kind == SqlToken.Delimiter;
            _ = tokens.Take(","u8);
            return isDelimiter;
        }

        var isInsert = tokens.IsAny("INSERT REPLACE"u8);
        return Statements.TrySkip(ref tokens, text)
            || (tokens.Kind == SqlToken.End && !isInsert && !text.TrimEnd(Infra.Whitespace).ContainsAny("\r\n"u8));
    }

    private Passage? TakeCommand(ReadOnlySpan<byte> text, bool isAll)
    {
        var end = text.SkipUntil(0, (byte)'\r', (byte)'\n');
        if (end == text.Length && !isAll)
        {
            return null;
        }

        (Session, Head) = (Session.AfterCommand(text[..end]), []);
        return new Passage(end);
    }

    private Passage TakeHead(RowTarget target, ReadOnlySpan<byte> head)
    {
        if (Place == DumpPlace.BetweenStatements)
        {
            Head = Session.Syntax.HasOwnDelimiter ? [] : head.ToArray();
            tables.NoteRows(needNoNames: target.Names.Length > 0 && Session.Syntax.Dialect == SqlDialect.Postgres);
        }

        (Target, Place) = (target, DumpPlace.BeforeRow);
        return new Passage(head.Length);
    }

    private Passage TakeStatement(SqlLexer tokens, ReadOnlySpan<byte> text, int end)
    {
        (Session, Place, Head) = (Session.AfterStatement(tokens), DumpPlace.BetweenStatements, []);
        if (TableParser.Parse(tokens, Session.Scope) is { Count: > 0 } definitions)
        {
            definitions.ForEach(tables.Add);
            return new Passage(end, definitions);
        }

        if (tokens.Is("LOCK"u8))
        {
            // That is all that mysqldump writes for the rows of an empty table.
            tables.NoteRows(needNoNames: false);
        }

        if (RowTarget.TakeCopy(ref tokens, Session.Scope) is not { } target)
        {
            return new Passage(end);
        }

        tables.NoteRows(needNoNames: target.Names.Length > 0);
        (Target, Place) = (tokens.Kind == SqlToken.Delimiter ? target : null, DumpPlace.InCopy);
        var lineEnd = text[end..Math.Min(end + Margin, text.Length)].IndexOf((byte)'\n');
        return new Passage(end + lineEnd + 1);
    }
}
