using System.Globalization;

namespace Unembed.Verification.Dumps;

/// <summary>Reads a dump and its rewritten form side by side, and finds the rows in which they differ.</summary>
/// <param name="source">The dump.</param>
/// <param name="content">What the migration made of it.</param>
/// <param name="engine">Whose SQL they are.</param>
/// <param name="tables">Gets the definitions, if they are wanted.</param>
internal sealed class DumpPair(TextWindow source, TextWindow content, Engine engine, DumpTables? tables = null)
{
    private readonly DumpFrames before = new() { Tokens = DumpTokens.Of(engine) };
    private readonly DumpFrames after = new() { Tokens = DumpTokens.Of(engine) };
    private DumpSession session = DumpSession.Of(engine);
    private DumpTarget? target;
    private long offset;

    /// <summary>The latest <c>INSERT</c> up to its first row. The next one often repeats it.</summary>
    private byte[] head = [];

    /// <summary>The line of the source at which the latest row begins.</summary>
    public long Line => source.PlaceOf(0).Line;

    /// <exception cref="FormatException">They differ in something that cannot be read as a row.</exception>
    public IEnumerable<ChangedRow> ChangedRows()
    {
        source.PassMark();
        content.PassMark();

        // A warning such as "Use of uninitialized value" would read as a statement.
        var preamble = Text.DumpOpening.Of(source.Peek(Text.FileHead.Bytes).Span).PreambleLength;
        Pass(preamble, content.Peek(preamble).Length);
        for (var length = source.Peek(before).Length; length > 0; length = source.Peek(before).Length)
        {
            var text = source.Peek(length);
            var same = content.Peek(length).Span.CommonPrefixLength(text.Span);
            if (same == length)
            {
                Pass(length, length);
                Follow(text);
            }
            else if (ReadRow(text) is { } row)
            {
                yield return row;
                Pass(length, row.Content.Text.Length);
            }
            else
            {
                StartAfresh(text.Span[..same]);
            }
        }
    }

    private void Pass(int inSource, int inContent)
    {
        source.Pass(inSource);
        content.Pass(inContent);
        offset += inSource;
    }

    private ChangedRow? ReadRow(ReadOnlyMemory<byte> text)
    {
        if (before.Kind != FrameKind.Row || target is null)
        {
            return null;
        }

        after.Tokens = before.Tokens;
        after.IsInCopy = before.IsInCopy;
        var rewritten = content.Peek(content.Peek(after).Length);
        if (rewritten.IsEmpty || after.Kind != FrameKind.Row || after.Cells.Count != before.Cells.Count)
        {
            return null;
        }

        return new ChangedRow(
            target,
            offset,
            new WrittenRow(text, before.Cells, session, before.IsInCopy),
            new WrittenRow(rewritten, after.Cells, session, before.IsInCopy));
    }

    /// <summary>
    /// Only rows are rewritten, so a difference elsewhere shows that a damaged statement has run on into sound ones.
    /// </summary>
    /// <param name="same">The piece up to the difference.</param>
    private void StartAfresh(ReadOnlySpan<byte> same)
    {
        var start = DumpFrames.NextStatement(same) ?? same.LastIndexOf("\n("u8) + 1;
        if (start == 0)
        {
            throw new FormatException(string.Create(
                CultureInfo.InvariantCulture,
                $"What changed at line {source.PlaceOf(same.Length).Line} of the dump cannot be read as a row."));
        }

        Pass(start, start);
        before.IsInCopy = false;
    }

    private void Follow(ReadOnlyMemory<byte> text)
    {
        switch (before.Kind)
        {
            case FrameKind.Command:
                session = session.AfterCommand(text.Span);
                head = [];
                break;
            case FrameKind.Head when !text.Span.SequenceEqual(head):
                head = text.ToArray();
                target = TakeInsert(new DumpStatement(text, session));
                break;
            case FrameKind.Statement:
                FollowStatement(new DumpStatement(text, session));
                break;
            case FrameKind.EndOfCopy:
                before.IsInCopy = false;
                break;
        }

        before.Tokens = session.Tokens;
    }

    private static DumpTarget? TakeInsert(DumpStatement statement)
    {
        statement.SkipAny("INSERT REPLACE OR IGNORE ABORT FAIL ROLLBACK DELAYED LOW_PRIORITY HIGH_PRIORITY");
        statement.Take("INTO");
        return TakeTarget(statement);
    }

    private static DumpTarget? TakeTarget(DumpStatement statement) =>
        statement.TakeTable() is { } table ? new DumpTarget(table, statement.TakeNames()) : null;

    private void FollowStatement(DumpStatement statement)
    {
        head = [];
        if (!statement.Take("COPY"))
        {
            session = session.After(statement);
            tables?.Add(statement, offset);
            return;
        }

        target = TakeTarget(statement);
        before.IsInCopy = statement.Take("FROM stdin");
    }
}
