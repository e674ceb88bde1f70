namespace Unembed.Containers;

/// <summary>The beginning of an export, by which its dialect is told.</summary>
/// <param name="Text">In single-byte units, after any byte order mark.</param>
/// <param name="IsWhole">Whether that is all of it.</param>
/// <param name="IsUnicode">Whether a byte order mark or UTF-16 has shown that it is not in a code page.</param>
internal sealed record ExportSample(ReadOnlyMemory<byte> Text, bool IsWhole, bool IsUnicode)
{
    public const int Bytes = 128 * 1024;
}
