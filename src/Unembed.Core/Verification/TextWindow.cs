using Unembed.Verification.Syntaxes;

namespace Unembed.Verification;

/// <summary>What has been read of a file's text and is not yet passed. It grows to the largest piece.</summary>
internal sealed class TextWindow(Stream stream, ExportText form, CancellationToken cancellation) : IDisposable
{
    private byte[] buffer = Buffers.Rent(2 * ExportSyntaxes.HeadSize);
    private int start;
    private int end;
    private bool isAtEnd;

    /// <summary>The place of the buffer's first byte.</summary>
    private Place origin = new(1, 1);

    public ReadOnlySpan<byte> Text => buffer.AsSpan(start..end);

    /// <summary>The next bytes: fewer only at the file's end. They are valid until more is read.</summary>
    public ReadOnlyMemory<byte> Peek(int count)
    {
        while (end - start < count && ReadMore())
        {
        }

        return buffer.AsMemory(start, Math.Min(count, end - start));
    }

    /// <returns>An empty piece at the file's end.</returns>
    public Piece Peek(Syntax syntax)
    {
        while (true)
        {
            var piece = start < end ? syntax.Read(Text) : default;
            if (isAtEnd || piece.Length <= end - start - Syntax.Lookahead)
            {
                return piece;
            }

            ReadMore();
        }
    }

    public void Pass(int count) => start += count;

    /// <summary>Passes a byte order mark, which takes up no column.</summary>
    public bool PassMark()
    {
        var hasMark = Peek(3).Span.SequenceEqual("\uFEFF"u8);
        (start, origin) = hasMark ? (3, new Place(1, 0)) : (start, origin);
        return hasMark;
    }

    public Place PlaceOf(int index)
    {
        var text = buffer.AsSpan(0, start + index);
        var (lines, lastLine) = (text.Count((byte)'\n'), text.LastIndexOf((byte)'\n') + 1);
        return new Place(origin.Line + lines, (lines > 0 ? 1 : origin.Column) + ColumnsIn(text[lastLine..]));
    }

    /// <summary>The few characters at a position, as they are written.</summary>
    public string Excerpt(int index)
    {
        var text = Peek(index + 24).Span[index..];
        return text.IsEmpty ? "nothing more" : $"'{form.Declared.GetString(text)}'";
    }

    public void Dispose()
    {
        stream.Dispose();
        Buffers.Return(buffer);
    }

    /// <summary>The later bytes of a UTF-8 character take up no column.</summary>
    private static int ColumnsIn(ReadOnlySpan<byte> text)
    {
        var columns = text.Length;
        for (var index = IndexOfLaterByte(text); index >= 0; index = IndexOfLaterByte(text))
        {
            columns--;
            text = text[(index + 1)..];
        }

        return columns;

        static int IndexOfLaterByte(ReadOnlySpan<byte> text) => text.IndexOfAnyInRange<byte>(0x80, 0xBF);
    }

    private bool ReadMore()
    {
        cancellation.ThrowIfCancellationRequested();
        if (isAtEnd)
        {
            return false;
        }

        MakeRoom();
        var room = buffer.AsSpan(end);
        var read = stream.ReadAtLeast(room, room.Length, throwOnEndOfStream: false);
        (end, isAtEnd) = (end + read, read < room.Length);
        return read > 0;
    }

    private void MakeRoom()
    {
        var (kept, old) = (end - start, buffer);
        origin = PlaceOf(0);
        if (kept > old.Length / 2)
        {
            // One byte more than is left lets the read find the end.
            var needed = stream.CanSeek ? kept + stream.Length - stream.Position + 1 : long.MaxValue;
            var length = Math.Clamp(needed, kept + 1L, 2L * old.Length);
            buffer = length <= Array.MaxLength
                ? Buffers.Rent((int)length)
                : throw new IOException("A single value in it is too long to compare.");
        }

        old.AsSpan(start, kept).CopyTo(buffer);
        (start, end) = (0, kept);
        if (old != buffer)
        {
            Buffers.Return(old);
        }
    }
}
