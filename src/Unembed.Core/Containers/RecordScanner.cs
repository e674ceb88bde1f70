namespace Unembed.Containers;

/// <summary>Finds the end of one record in text that comes piece by piece.</summary>
internal abstract class RecordScanner
{
    /// <summary>How many bytes it has taken.</summary>
    public long Length { get; private set; }

    public bool IsDone { get; protected set; }

    /// <summary>
    /// Takes the next piece, or an empty one at the end of the text, and says how much of it belongs to the record.
    /// </summary>
    public int Feed(ReadOnlySpan<byte> text)
    {
        IsDone = text.IsEmpty;
        var count = Scan(text);
        Length += count;
        return count;
    }

    protected abstract int Scan(ReadOnlySpan<byte> text);

    protected void Restart() => (Length, IsDone) = (0, false);
}

/// <summary>Takes a line, with its line end.</summary>
internal sealed class LineScanner(byte newLine) : RecordScanner
{
    public LineScanner Start()
    {
        Restart();
        return this;
    }

    protected override int Scan(ReadOnlySpan<byte> text)
    {
        var end = text.IndexOf(newLine);
        IsDone |= end >= 0;
        return end < 0 ? text.Length : end + 1;
    }
}
