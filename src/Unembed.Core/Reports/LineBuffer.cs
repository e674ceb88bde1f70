using System.Buffers;
using System.Text;
using System.Text.Json;

namespace Unembed.Reports;

/// <summary>Gathers short lines into large asynchronous writes.</summary>
internal sealed class LineBuffer
{
    private const int SpillSize = 64 * 1024;

    private readonly ArrayBufferWriter<byte> pending = new();
    private readonly Stream output;

    public LineBuffer(Stream output, string header = "")
    {
        this.output = output;
        Add(header);
    }

    /// <summary>Adds text that has its own line end.</summary>
    public void Add(string line) => Encoding.UTF8.GetBytes(line, pending);

    public void AddJson<T>(T record)
    {
        pending.Write(JsonSerializer.SerializeToUtf8Bytes(record, StoredJson.Compact));
        pending.Write("\n"u8);
    }

    /// <summary>Adds a record with one more property at its end.</summary>
    public void AddJson<T>(T record, (string Name, string Value) extra)
    {
        pending.Write(JsonSerializer.SerializeToUtf8Bytes(record, StoredJson.Compact).AsSpan()[..^1]);
        Add($",\"{extra.Name}\":");
        pending.Write(JsonSerializer.SerializeToUtf8Bytes(extra.Value, StoredJson.Compact));
        pending.Write("}\n"u8);
    }

    /// <summary>Writes what has gathered, if that is worth a write.</summary>
    public ValueTask SpillAsync(CancellationToken cancellation) => pending.WrittenCount < SpillSize ? default : WriteAsync(cancellation);

    public async Task FlushAsync(CancellationToken cancellation)
    {
        await WriteAsync(cancellation);
        await output.FlushAsync(cancellation);
    }

    private async ValueTask WriteAsync(CancellationToken cancellation)
    {
        await output.WriteAsync(pending.WrittenMemory, cancellation);
        pending.ResetWrittenCount();
    }
}
