namespace Unembed.Verification.Syntaxes;

/// <summary>
/// Reads a dump in which a comment, a string or COPY data was left open. Whatever is open ends where a line starts
/// like a statement or a row, and reading starts afresh.
/// </summary>
/// <param name="statements">The dump's dialect.</param>
/// <param name="current">The syntax of what comes next.</param>
internal sealed class DamagedDump(Syntax statements, Syntax current) : Syntax
{
    public override string Noun => current.Noun;

    public override Piece Read(ReadOnlySpan<byte> text)
    {
        var piece = current.Read(text);
        if (FreshStart(text, piece.Length) is not { } start)
        {
            return Keeping(piece);
        }

        piece = current.Read(text[..start]);
        return piece.Length == start ? piece with { Next = new DamagedDump(statements, statements) } : Keeping(piece);
    }

    private static int? FreshStart(ReadOnlySpan<byte> text, int end)
    {
        for (var line = 0; text[line..end].IndexOf((byte)'\n') is >= 0 and var index;)
        {
            line += index + 1;
            var previous = text[..line].TrimEnd("\r\n"u8);
            var followsRow = previous.EndsWith("),"u8) || previous.EndsWith("VALUES"u8);
            if (text[line..].StartsWith("INSERT INTO "u8) || (followsRow && text[line..].StartsWith("("u8)))
            {
                return line;
            }
        }

        return null;
    }

    private Piece Keeping(Piece piece) =>
        piece.Next is { } next ? piece with { Next = new DamagedDump(statements, next) } : piece;
}
