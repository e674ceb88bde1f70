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

    /// <summary>
    /// What the file is, where it cannot be read as its name says. <see cref="Text"/> then gives the stored bytes.
    /// </summary>
    public string? UnreadableKind { get; private init; }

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
        var head = await content.PeekAsync(cancellation);
        return UnreadableKindOf(head.Span) is { } kind
            ? throw new DamagedExportException(StreamFindings.Unreadable($"{kind} inside gzip"))
            : new ExportInput(stored, gzip, content, hints.FormOf(head.Span));
    }

    /// <summary>Gives <see langword="null"/> for gzip.</summary>
    public static async ValueTask<ExportInput?> TryOpenPlainAsync(
        PeekableStream stored, TextHints hints, CancellationToken cancellation)
    {
        if (hints.KnownForm is { } form)
        {
            return new ExportInput(stored, gzip: null, stored, form);
        }

        var head = (await stored.PeekAsync(cancellation)).Span;
        if (CheckedGzipStream.IsGzip(head))
        {
            return null;
        }

        var isBinary = hints.IsNamedGzip
            && TextForms.Detect(head) == TextForm.Bytes
            && head.ContainsAnyInRange<byte>(0, 8);
        var kind = UnreadableKindOf(head) ?? (isBinary ? "neither gzip nor text" : null);
        var detected = kind is null ? hints.FormOf(head) : TextForm.Bytes;
        return new ExportInput(stored, gzip: null, stored, detected) { UnreadableKind = kind };
    }

    public void Dispose() => gzip?.Dispose();

    private static string? UnreadableKindOf(ReadOnlySpan<byte> head) => head switch
    {
        [(byte)'P', (byte)'K', 3, 4, ..] => "a ZIP archive or a workbook",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "an Excel or Word file",
        [0x1F, 0x8B, ..] => "gzip",
        [0xFF, 0xFE, 0, 0, ..] or [0, 0, 0xFE, 0xFF, ..] => "in UTF-32",
        [> 0, 0, 0, 0, > 0, 0, 0, 0, ..] or [0, 0, 0, > 0, 0, 0, 0, > 0, ..] => "in UTF-32",
        _ => null,
    };
}

/// <summary>What an export's name, format and plan say of its bytes.</summary>
/// <param name="KnownForm">Set where the bytes are plain, and need not be looked at.</param>
/// <param name="IsNamedGzip">Whether its name says that it is compressed.</param>
/// <param name="HasOwnEncoding">Whether its reader takes UTF-16 as it is, as that of HTML does.</param>
internal readonly record struct TextHints(TextForm? KnownForm, bool IsNamedGzip, bool HasOwnEncoding)
{
    public TextForm FormOf(ReadOnlySpan<byte> head) => HasOwnEncoding ? TextForm.Bytes : TextForms.Detect(head);
}
