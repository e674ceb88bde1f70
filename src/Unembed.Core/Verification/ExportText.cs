using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using Unembed.Folders;
using Unembed.Text;

namespace Unembed.Verification;

/// <summary>
/// How an export's bytes hold its text. The input's form is used for the output too, so a change of form is a
/// difference.
/// </summary>
/// <param name="IsGzip">Whether it is compressed.</param>
/// <param name="UnitSize">The bytes in a code unit: 1 for UTF-8 and code pages, 2 for UTF-16.</param>
/// <param name="IsBigEndian">The order of those bytes.</param>
/// <param name="Declared">The encoding that an HTML file names for itself, else UTF-8.</param>
internal sealed record ExportText(bool IsGzip, int UnitSize, bool IsBigEndian, Encoding Declared)
{
    private const int HeadSize = 4096;

    /// <summary>Bytes as they are stored.</summary>
    public static ExportText Plain { get; } = new(IsGzip: false, UnitSize: 1, IsBigEndian: false, Encoding.UTF8);

    public static ExportText Of(string path)
    {
        var isGzip = HeadOf(OpenStored(path)) is [0x1F, 0x8B, ..];
        var head = HeadOf(Open(path, isGzip));

        // With no byte order mark, UTF-16 shows in the zero halves of its ASCII characters.
        var (even, odd) = (ZerosIn(head, parity: 0), ZerosIn(head, parity: 1));
        var (unitSize, isBigEndian) = head switch
        {
            [0xFF, 0xFE, ..] => (2, false),
            [0xFE, 0xFF, ..] => (2, true),
            [> 0, 0, > 0, 0, ..] => (2, false),
            [0, > 0, 0, > 0, ..] => (2, true),
            _ => (Math.Max(even, odd) > head.Length / 8 ? 2 : 1, even > odd),
        };
        return new ExportText(
            isGzip, unitSize, isBigEndian, unitSize == 2 ? Encoding.UTF8 : TextEncodings.OfHtml(head));
    }

    /// <summary>Pipes and devices have no length, and opening one could wait for ever.</summary>
    public static Stream OpenStored(string path) => DiskPaths.TargetOf(path) is { Length: 0 }
        ? Stream.Null
        : new FileStream(
            path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 0, FileOptions.SequentialScan);

    /// <summary>
    /// Whether a file of one gzip member ends with its length. <see cref="GZipStream"/> misses a lost end, and added
    /// bytes.
    /// </summary>
    public static bool EndsAsGzip(string path)
    {
        var length = 0L;
        using (var text = Open(path, isGzip: true))
        {
            var block = new byte[16 * HeadSize];
            for (var read = text.Read(block); read > 0; read = text.Read(block))
            {
                length += read;
            }
        }

        using var file = File.OpenRead(path);
        Span<byte> end = stackalloc byte[4];
        file.Position = Math.Max(0, file.Length - end.Length);
        return file.Read(end) == end.Length && BinaryPrimitives.ReadUInt32LittleEndian(end) == unchecked((uint)length);
    }

    public TextWindow Open(string path, CancellationToken cancellation)
    {
        var bytes = Open(path, IsGzip);
        return new TextWindow(UnitSize == 2 ? new Utf16Text(bytes, IsBigEndian) : bytes, this, cancellation);
    }

    private static Stream Open(string path, bool isGzip) =>
        isGzip ? new GZipStream(OpenStored(path), CompressionMode.Decompress) : OpenStored(path);

    private static int ZerosIn(byte[] bytes, int parity) =>
        bytes.Where((value, index) => value == 0 && index % 2 == parity).Count();

    private static byte[] HeadOf(Stream stream)
    {
        using (stream)
        {
            var head = new byte[HeadSize];
            return head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        }
    }
}
