namespace Unembed.Verification.Syntaxes;

/// <summary>Where each escape of a text was written. A text can have millions, so most take only three bytes.</summary>
internal sealed class EscapeLog
{
    private readonly List<byte> numbers = [];
    private int writtenEnd;

    public bool IsEmpty => numbers.Count == 0;

    public void Add(int start, int length, int meaningLength)
    {
        AddNumber(start - writtenEnd);
        AddNumber(length);
        AddNumber(meaningLength);
        writtenEnd = start + length;
    }

    /// <param name="last">An escape, or the default for the start of the text.</param>
    public Entry? After(Entry last)
    {
        var offset = last.Next;
        if (offset == numbers.Count)
        {
            return null;
        }

        var gap = ReadNumber(ref offset);
        var length = ReadNumber(ref offset);
        var meaningLength = ReadNumber(ref offset);
        var start = last.End + gap;
        return new Entry(start, start + length, last.DecodedEnd + gap + meaningLength, meaningLength == 0, offset);
    }

    private void AddNumber(int number)
    {
        for (; number >= 0x80; number >>= 7)
        {
            numbers.Add((byte)(number | 0x80));
        }

        numbers.Add((byte)number);
    }

    private int ReadNumber(ref int offset)
    {
        var number = 0;
        for (var shift = 0; ; shift += 7)
        {
            var bits = numbers[offset++];
            number |= (bits & 0x7F) << shift;
            if (bits < 0x80)
            {
                return number;
            }
        }
    }

    /// <param name="Start">Where the escape starts in the written text.</param>
    /// <param name="End">Where it ends there.</param>
    /// <param name="DecodedEnd">Where its meaning ends in the decoded text.</param>
    /// <param name="IsEmpty">Whether it stands for nothing.</param>
    /// <param name="Next">Where the log goes on.</param>
    public readonly record struct Entry(int Start, int End, int DecodedEnd, bool IsEmpty, int Next);
}
