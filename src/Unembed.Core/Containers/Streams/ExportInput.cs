using Unembed.Text;

namespace Unembed.Containers.Streams;

/// <summary>The text of an export: decompressed, and in single-byte units unless it is an HTML file.</summary>
internal sealed class ExportInput : IDisposable
{
    private readonly PeekableStream stored;
    private readonly CheckedGzipStream? gzip;

    private ExportInput(PeekableStream stored, CheckedGzipStream? gzip, Stream content, TextForm form)
    {
        (this.stored, this.gzip, Form) = (stored, gzip, form);
        Text = form == TextForm.Bytes ? content : new Utf16Stream(content, form);
    }

    public Stream Text { get; }

    public TextForm Form { get; }

    public bool IsGzip => gzip is not null;

    /// <summary>The bytes read so far, as they are stored.</summary>
    public long BytesRead => stored.BytesRead;

    /// <summary>The bytes at the end that make no character.</summary>
    public ReadOnlyMemory<byte> Remainder => (Text as Utf16Stream)?.Remainder ?? default;

    /// <summary>
    /// Gzip is told by its signature, since downloads get unpacked without being renamed, and the reverse.
    /// </summary>
    public static async ValueTask<ExportInput> OpenAsync(
        PeekableStream stored, TextHints hints, CancellationToken cancellation)
    {
        if (await TryOpenPlainAsync(stored, hints, cancellation) is { } plain)
        {
            return plain;
        }

        var gzip = new CheckedGzipStream(stored);
        var content = new PeekableStream(gzip);
        var head = await content.PeekAsync(TextForms.SampleBytes, cancellation);
        return new ExportInput(stored, gzip, content, hints.FormOf(head.Span));
    }

    /// <summary>Gives <see langword="null"/> for gzip.</summary>
    public static async ValueTask<ExportInput?> TryOpenPlainAsync(
        PeekableStream stored, TextHints hints, CancellationToken cancellation)
    {
        if (hints.KnownForm is { } form)
        {
            return new ExportInput(stored, gzip: null, stored, form);
        }

        var head = (await stored.PeekAsync(TextForms.SampleBytes, cancellation)).Span;
        return CheckedGzipStream.IsGzip(head) ? null : new ExportInput(stored, gzip: null, stored, hints.FormOf(head));
    }

    public void Dispose() => gzip?.Dispose();
}

/// <summary>What an export's name, format and plan say of its bytes.</summary>
/// <param name="KnownForm">Set where the bytes are plain, and need not be looked at.</param>
/// <param name="HasOwnEncoding">Whether its reader takes UTF-16 as it is, as that of HTML does.</param>
internal readonly record struct TextHints(TextForm? KnownForm, bool HasOwnEncoding)
{
    public TextForm FormOf(ReadOnlySpan<byte> head) => HasOwnEncoding ? TextForm.Bytes : TextForms.Detect(head);
}
