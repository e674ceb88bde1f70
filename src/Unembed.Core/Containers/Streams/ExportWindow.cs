using Unembed.Exports;
using Unembed.Text;

namespace Unembed.Containers.Streams;

/// <summary>The part of an export that is in memory. Every byte leaves it for the output, either passed as it is or replaced.</summary>
/// <param name="input">The text.</param>
/// <param name="output">Where it goes; <see langword="null"/> to only scan it.</param>
/// <param name="limit">The size of the largest record that is held.</param>
/// <param name="slice">The part of the export that the text is.</param>
internal sealed class ExportWindow(ExportInput input, ExportOutput? output, int limit, ExportSlice slice) : IDisposable
{
    private const int ReadBytes = 256 * 1024;

    private RentedBytes buffer = new(ReadBytes);
    private int written;
    private int passed;
    private int filled;

    public int Limit { get; } = Math.Min(limit, Array.MaxLength - ReadBytes);

    /// <summary>The byte by which lines are counted.</summary>
    public byte NewLine { get; set; } = (byte)'\n';

    /// <summary>The text that is neither passed nor replaced yet. It is valid until more is read.</summary>
    public ReadOnlyMemory<byte> Unread => buffer.Memory[passed..filled];

    /// <summary>Where <see cref="Unread"/> begins.</summary>
    public ExportPosition Position { get; private set; } = new(slice.Offset, slice.Start.Lines + 1);

    /// <summary>Whether <see cref="Unread"/> is known to reach the end of the text.</summary>
    public bool IsAtEnd { get; private set; }

    /// <summary>Call it before anything is passed.</summary>
    public async ValueTask<ExportLayout> DetectLayoutAsync(CancellationToken cancellation)
    {
        await HoldAsync(ExportLayout.SampleBytes, cancellation);
        return slice.Layout ?? ExportLayout.Detect(ExportFormats.Of(slice.Export), input.Form, Unread.Span);
    }

    /// <summary>Reads until that much is unread, and says whether the text has so much.</summary>
    public async ValueTask<bool> HoldAsync(int count, CancellationToken cancellation)
    {
        while (filled - passed < count && !IsAtEnd)
        {
            await ReadMoreAsync(cancellation);
        }

        return filled - passed >= count;
    }

    /// <summary>Doubles what is unread, so that scanning a record again after each call still takes linear time.</summary>
    public async ValueTask ReadMoreAsync(CancellationToken cancellation)
    {
        await FlushAsync(cancellation);
        var unread = filled - passed;
        var ceiling = Math.Min(unread <= Limit ? Limit + ReadBytes : long.MaxValue, Array.MaxLength);
        var wanted = (int)Math.Min(Math.Max(ReadBytes, 2L * unread), ceiling);
        if (wanted > buffer.Memory.Length || (!buffer.IsPooled && wanted <= RentedBytes.MaxPooledBytes))
        {
            // Large buffers grow in few steps: while one is copied to the next, both must fit in the heap.
            var next = new RentedBytes(wanted <= RentedBytes.MaxPooledBytes ? wanted : (int)Math.Min(2L * wanted, ceiling));
            Unread.CopyTo(next.Memory);
            buffer.Dispose();
            buffer = next;
        }
        else
        {
            Unread.CopyTo(buffer.Memory);
        }

        (written, passed) = (0, 0);
        filled = unread + await input.Text.ReadAtLeastAsync(buffer.Memory[unread..wanted], wanted - unread, false, cancellation);
        IsAtEnd = filled < wanted;
    }

    public void Pass(int count)
    {
        var text = buffer.Memory.Span.Slice(passed, count);
        Position = new ExportPosition(Position.Offset + input.Form.CountBytes(text), Position.Line + text.Count(NewLine));
        passed += count;
    }

    public async ValueTask PassRestAsync(CancellationToken cancellation)
    {
        while (await HoldAsync(1, cancellation))
        {
            Pass(Unread.Length);
        }
    }

    /// <summary>Passes a record with these edits made, and says how many bytes it grew by.</summary>
    public async ValueTask<long> PassAsync(int count, IReadOnlyList<Edit> edits, CancellationToken cancellation)
    {
        var (record, growth) = (passed, 0L);
        Pass(count);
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

    /// <summary>Writes what has been passed.</summary>
    public ValueTask FlushAsync(CancellationToken cancellation)
    {
        var text = buffer.Memory[written..passed];
        written = passed;
        return output?.WriteAsync(text, cancellation) ?? default;
    }

    public void Dispose() => buffer.Dispose();
}

/// <param name="Offset">In bytes as they are stored, but uncompressed.</param>
/// <param name="Line">Counted from 1.</param>
internal readonly record struct ExportPosition(long Offset, long Line);
