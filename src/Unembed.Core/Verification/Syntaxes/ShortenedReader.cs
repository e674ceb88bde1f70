using System.Buffers;

namespace Unembed.Verification.Syntaxes;

/// <summary>
/// Gives bytes to a parser as characters, one for one, but without the rest of each long run of base64 digits. So the
/// parser holds neither the whole text nor a payload.
/// </summary>
/// <param name="text">The bytes.</param>
/// <param name="widen">Gives a byte's character.</param>
internal sealed class ShortenedReader(ReadOnlyMemory<byte> text, Func<byte, char> widen) : TextReader
{
    /// <summary>More than the 1,024 characters that YAML allows a key, so that no text becomes valid.</summary>
    private const int LongestRun = 1100;

    private static readonly SearchValues<byte> Digits =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"u8);

    private readonly Queue<Range> cuts = [];
    private int position;
    private int run;

    /// <summary>The bytes that have been left out, in order. The caller takes those that it has passed.</summary>
    public Queue<Range> Cuts => cuts;

    public override int Read()
    {
        Span<char> character = stackalloc char[1];
        return Read(character) == 0 ? -1 : character[0];
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        var bytes = text.Span;
        var count = 0;
        while (count < buffer.Length && position < bytes.Length)
        {
            var next = bytes[position++];
            buffer[count++] = widen(next);
            run = Digits.Contains(next) ? run + 1 : 0;
            if (run == LongestRun)
            {
                var length = bytes[position..].IndexOfAnyExcept(Digits);
                var end = length < 0 ? bytes.Length : position + length;
                cuts.Enqueue(position..end);
                position = end;
            }
        }

        return count;
    }
}
