using Unembed.Payloads;
using Unembed.Text;

namespace Unembed.Containers.Streams;

/// <summary>
/// The part of an export that is in memory. Every byte leaves it for the output, as it is or replaced.
/// </summary>
/// <param name="input">The text.</param>
/// <param name="output">Where it goes; <see langword="null"/> to only scan it.</param>
/// <param name="limit">The size of the largest record that is held.</param>
/// <param name="start">Where in the export the text begins.</param>
internal sealed class ExportWindow(
    ExportInput input, ExportOutput? output, int limit, ExportPosition start) : IDisposable
{
    private const int ReadBytes = 256 * 1024;
    private const int FramedBytes = 1024 * 1024;

    private readonly PayloadCensus unsearched = new();
    private readonly WindowBuffer buffer = new();

    // Offsets in the buffer, with written <= passed <= filled.
    private int written;
    private int passed;
    private int filled;

    /// <summary>The size of the largest record that there is memory for.</summary>
    public int Affordable { get; init; } = WindowBuffer.MaxRecordBytes;

    public int Limit => Math.Min(Math.Min(limit, Affordable), Array.MaxLength - ReadBytes);

    /// <summary>Whether it is the size of the heap that sets <see cref="Limit"/>.</summary>
    public bool IsShortOfMemory => Affordable < limit;

    /// <summary>The byte by which lines are counted.</summary>
    public byte NewLine { get; set; } = (byte)'\n';

    /// <summary>The text that is neither passed nor replaced yet. It is valid until more is read.</summary>
    public ReadOnlyMemory<byte> Unread => buffer.Memory[passed..filled];

    /// <summary>Where <see cref="Unread"/> begins.</summary>
    public ExportPosition Position { get; private set; } = start;

    /// <summary>Whether <see cref="Unread"/> is known to reach the end of the text.</summary>
    public bool IsAtEnd { get; private set; }

    /// <summary>A window for finding where records end. It writes nothing, and large records go by unheld.</summary>
    public static ExportWindow ForFraming(ExportInput input, ExportPosition start) =>
        new(input, output: null, FramedBytes, start);

    /// <summary>Reads until that much is unread, and says whether the text has so much.</summary>
    public async ValueTask<bool> HoldAsync(int count, CancellationToken cancellation)
    {
        while (filled - passed < count && !IsAtEnd)
        {
            await ReadMoreAsync(cancellation);
        }

        return filled - passed >= count;
    }

    /// <summary>
    /// Doubles what is unread, so that scanning a record again after each call still takes linear time.
    /// </summary>
    public async ValueTask ReadMoreAsync(CancellationToken cancellation)
    {
        await FlushAsync(cancellation);
        var wanted = Capped(Math.Max(ReadBytes, 2L * Unread.Length));
        await RollAsync(wanted, cancellation);
        var room = buffer.Memory[filled..wanted];
        filled += await input.Text.ReadAtLeastAsync(room, room.Length, throwOnEndOfStream: false, cancellation);
        IsAtEnd = filled < wanted;
    }

    /// <summary>Passes text that is not searched. Any base64 in it is counted, so that it can be reported.</summary>
    public void Pass(int count)
    {
        if (output is not null)
        {
            unsearched.Add(Unread.Span[..count]);
        }

        PassSearched(count);
    }

    /// <summary>Passes text whose base64, if it has any, is accounted for.</summary>
    public void PassSearched(int count)
    {
        var text = buffer.Memory.Span.Slice(passed, count);
        Position =
            new ExportPosition(Position.Offset + input.Form.CountBytes(text), Position.Line + text.Count(NewLine));
        passed += count;
    }

    public async ValueTask PassRestAsync(CancellationToken cancellation)
    {
        while (await HoldAsync(1, cancellation))
        {
            Pass(Unread.Length);
        }
    }

    /// <summary>Passes a record that was searched, with these edits made, and says how many bytes it grew by.</summary>
    public async ValueTask<long> PassRecordAsync(int count, IReadOnlyList<Edit> edits, CancellationToken cancellation)
    {
        var (record, growth) = (passed, 0L);
        PassSearched(count);
        foreach (var edit in edits)
        {
            await output!.WriteAsync(buffer.Memory[written..(record + edit.Start)], cancellation);
            await output.WriteAsync(edit.Replacement, cancellation);
            written = record + edit.End;
            growth += input.Form.CountBytes(edit.Replacement.Span)
                - input.Form.CountBytes(buffer.Memory.Span[(record + edit.Start)..written]);
        }

        return growth;
    }

    /// <summary>The length of the base64 that was passed unsearched since the last call.</summary>
    public long TakeUnsearched() => unsearched.Take();

    /// <summary>Writes what has been passed.</summary>
    public ValueTask FlushAsync(CancellationToken cancellation)
    {
        var text = buffer.Memory[written..passed];
        written = passed;
        return output?.WriteAsync(text, cancellation) ?? default;
    }

    public void Dispose() => buffer.Dispose();

    /// <summary>While a record may still be within the limit, no more is held than it takes to tell.</summary>
    private int Capped(long size) => (int)Math.Min(size, Unread.Length <= Limit ? Limit + ReadBytes : Array.MaxLength);

    /// <summary>
    /// Moves what is unread to the front of a buffer of at least this size. All before it must be written.
    /// </summary>
    private async ValueTask RollAsync(int size, CancellationToken cancellation)
    {
        var isSmall = size <= RentedBytes.MaxPooledBytes;
        var fits = size <= buffer.Memory.Length && (buffer.IsPooled || !isSmall);
        if (fits)
        {
            Unread.CopyTo(buffer.Memory);
        }
        else
        {
            await buffer.ResizeAsync(isSmall ? size : LargeLengthFor(size), Unread, cancellation);
        }

        filled -= passed;
        written = 0;
        passed = 0;
    }

    /// <summary>
    /// While one buffer is copied to the next, both must fit in the heap. So the last step is a long one.
    /// </summary>
    private int LargeLengthFor(int size) => size > Limit / 2 ? Math.Max(size, Limit + ReadBytes) : size;
}

/// <param name="Offset">In bytes as they are stored, but uncompressed.</param>
/// <param name="Line">Counted from 1.</param>
internal readonly record struct ExportPosition(long Offset, long Line);
