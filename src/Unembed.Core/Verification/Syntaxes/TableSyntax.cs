namespace Unembed.Verification.Syntaxes;

/// <summary>The cells of CSV and TSV. A cell whose quotes are wrong is read as a bare one.</summary>
/// <param name="delimiter">What parts the cells.</param>
/// <param name="newLine">What ends a row.</param>
/// <param name="backslash">Reads a backslash in a quoted cell, where one can hide a quote.</param>
internal sealed class TableSyntax(byte delimiter, byte newLine, Unescape? backslash = null) : Syntax
{
    private const int RowsInSample = 100;

    private readonly Unescape quoted = Escapes.Quoted('"', backslash);

    public override string Noun => "quoted cell";

    public bool HasTabs => delimiter == '\t';

    /// <summary>The dialects that fit the start of a file best.</summary>
    public static Syntax[] Fitting(ReadOnlySpan<byte> head, bool isWhole, char usual)
    {
        var firstLineEnd = head[Math.Max(0, head.IndexOfAny("\r\n"u8))..];
        var isCrFirst = firstLineEnd is [(byte)'\r', not (byte)'\n', ..];
        var newLines = isCrFirst ? "\r\n"u8 : "\n"u8;
        var isDeclared = head.StartsWith("sep="u8) && head.Length > 4;
        var delimiters = isDeclared ? [(char)head[4]]
            : usual == '\t' && !HasOtherHeader(head[..^firstLineEnd.Length]) ? [usual]
            : ",;\t|".OrderBy(other => other != usual).ToArray();

        // PHP's fputcsv leaves a quote single after a backslash, and means both.
        Unescape?[] backslashes = isWhole && head.IndexOf("\\\""u8) < 0 ? [null] : [null, Escapes.Backslash, KeepBoth];
        var dialects = new List<(TableSyntax Syntax, char Delimiter, (bool, int, int) Fit)>();
        foreach (var delimiter in delimiters)
        {
            foreach (var newLine in newLines)
            {
                foreach (var backslash in backslashes)
                {
                    var syntax = new TableSyntax((byte)delimiter, newLine, backslash);
                    dialects.Add((syntax, delimiter, syntax.FitOf(head)));
                }
            }
        }

        var best = dialects.MaxBy(dialect => dialect.Fit);
        var equals = dialects.Where(dialect => (dialect.Delimiter, dialect.Fit) == (best.Delimiter, best.Fit));
        return [.. equals.Select(dialect => dialect.Syntax)];
    }

    public static bool IsQuoted(Part cell) => cell.Start > 0;

    public override Piece Read(ReadOnlySpan<byte> text)
    {
        var open = text.IndexOfAnyExcept(HasTabs ? " "u8 : " \t"u8);
        var hasQuote = open >= 0 && text[open] == '"';
        if (hasQuote)
        {
            var close = ClosingQuote(text, open, hasBackslashes: backslash is not null);
            if (close == text.Length)
            {
                return new Piece(text.Length, new Part(0, text.Length));
            }

            var rest = text[(close + 1)..].TrimStart(newLine == '\r' ? " "u8 : " \r"u8);
            if (rest.IsEmpty || rest[0] == delimiter || rest[0] == newLine)
            {
                var length = text.Length - rest.Length + Math.Min(1, rest.Length);
                return new Piece(length, new Part(open + 1, close, quoted));
            }
        }

        var end = EndOfBareCell(text);
        var isBeforeCrLf = text[..end].EndsWith((byte)'\r') && text[end..].StartsWith((byte)'\n');
        return new Piece(
            Math.Min(end + 1, text.Length), new Part(0, isBeforeCrLf ? end - 1 : end), IsMisquoted: hasQuote);
    }

    public bool EndsRow(ReadOnlySpan<byte> piece) => piece.EndsWith(newLine);

    /// <summary>Serialized values are full of semicolons, so only a row of names shows that TSV has no tabs.</summary>
    private static bool HasOtherHeader(ReadOnlySpan<byte> line) =>
        line.ContainsAny(",;|"u8) && !line.ContainsAny("\t<{"u8);

    private static void KeepBoth(Decoded text) => text.Keep(Math.Min(2, text.Rest.Length));

    /// <summary>A plain cell can end in a backslash, as a folder's path does.</summary>
    private static bool IsBeforeQuotedCell(ReadOnlySpan<byte> cell, int delimiter) =>
        cell[(delimiter + 1)..].StartsWith((byte)'"') && !cell[..delimiter].ContainsAny("\"[{<"u8);

    /// <summary>The marks in <c>;base64,</c> part no cells, nor does a delimiter or line end after a backslash.</summary>
    private int EndOfBareCell(ReadOnlySpan<byte> text)
    {
        for (var at = 0; ; at++)
        {
            var index = text[at..].IndexOfAny(delimiter, newLine);
            if (index < 0)
            {
                return text.Length;
            }

            at += index;
            var isEscaped = (at - text[..at].TrimEnd((byte)'\\').Length) % 2 == 1
                && !IsBeforeQuotedCell(text, at);
            if (!isEscaped && !text[at..].StartsWith(";base64,"u8) && !text[..(at + 1)].EndsWith(";base64,"u8))
            {
                return at;
            }
        }
    }

    /// <summary>
    /// A dialect fits if it divides a row of names, gives rows of one width, and finds their quotes in order.
    /// </summary>
    private (bool HasHeader, int Agreement, int Width) FitOf(ReadOnlySpan<byte> text)
    {
        var widths = new List<int>();
        var (width, quoting, hasHeader, hasContent) = (0, 0, false, false);
        while (!text.IsEmpty && widths.Count < RowsInSample)
        {
            var piece = Read(text);
            var cell = text[..piece.Length];
            text = text[piece.Length..];
            width++;
            var isQuoted = IsQuoted(piece.Value!.Value);

            // Doubled quotes in a bare cell show that the delimiter has cut a quoted one.
            var isCut = !isQuoted && cell.IndexOf("\"\""u8) >= 0;
            hasContent |= isCut || cell.Contains((byte)'<') || cell.IndexOf("data:"u8) >= 0;
            quoting += isQuoted ? 1 : 0;
            quoting -= piece.IsMisquoted ? 2 : 0;
            quoting -= isCut ? 1 : 0;
            if (EndsRow(cell) || text.IsEmpty)
            {
                hasHeader |= width > 1 && !hasContent;
                widths.Add(width);
                width = 0;
            }
        }

        var common = widths.Where(cells => cells > 1).CountBy(cells => cells).DefaultIfEmpty()
            .MaxBy(rows => rows.Value);
        return (hasHeader, common.Value + quoting, common.Key);
    }
}
