using System.Buffers.Binary;
using System.Text;
using Unembed.Folders;

namespace Unembed.Verification;

/// <summary>
/// Gives UTF-16 as UTF-8. What is invalid is given as 0xFF and its own bytes, so that texts that differ stay different.
/// </summary>
internal sealed class Utf16Text(Stream source, bool isBigEndian) : ForwardStream
{
    private const int BlockSize = 32 * 1024;

    private readonly byte[] units = new byte[BlockSize];
    private readonly byte[] text = new byte[2 * BlockSize];
    private Memory<byte> ready;
    private int carried;

    public override bool CanRead => true;

    public override int Read(Span<byte> buffer)
    {
        ready = ready.IsEmpty ? ReadBlock() : ready;
        var count = Math.Min(buffer.Length, ready.Length);
        ready.Span[..count].CopyTo(buffer);
        ready = ready[count..];
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        source.Dispose();
        base.Dispose(disposing);
    }

    private Memory<byte> ReadBlock()
    {
        var length = carried + source.ReadAtLeast(
            units.AsSpan(carried), BlockSize - carried, throwOnEndOfStream: false);
        var rest = units.AsSpan(0, length);
        var written = 0;

        // A pair of surrogates is never split between blocks.
        while (rest.Length >= (length == BlockSize ? 4 : 1))
        {
            var (first, second) = (UnitAt(rest, 0), UnitAt(rest, 2));
            var isValid = Rune.TryCreate(first, out var character) || Rune.TryCreate(first, second, out character);
            var size = isValid ? 2 * character.Utf16SequenceLength : Math.Min(2, rest.Length);
            if (isValid)
            {
                written += character.EncodeToUtf8(text.AsSpan(written));
            }
            else
            {
                text[written++] = 0xFF;
                rest[..size].CopyTo(text.AsSpan(written));
                written += size;
            }

            rest = rest[size..];
        }

        rest.CopyTo(units);
        carried = rest.Length;
        return text.AsMemory(0, written);
    }

    /// <summary>Where there is no whole unit, it gives one that is valid neither alone nor second in a pair.</summary>
    private char UnitAt(ReadOnlySpan<byte> bytes, int index) =>
        bytes.Length < index + 2 ? '\uD800'
        : isBigEndian ? (char)BinaryPrimitives.ReadUInt16BigEndian(bytes[index..])
        : (char)BinaryPrimitives.ReadUInt16LittleEndian(bytes[index..]);
}
