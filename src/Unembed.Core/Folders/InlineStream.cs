namespace Unembed.Folders;

/// <summary>Reads and writes a file on the caller's thread.</summary>
/// <remarks>A <see cref="FileStream"/> hands each asynchronous call to another thread, at some cost.</remarks>
internal sealed class InlineStream(FileStream file) : ForwardStream
{
    public override bool CanRead => file.CanRead;

    public override bool CanWrite => file.CanWrite;

    public override int Read(Span<byte> buffer) => file.Read(buffer);

    public override void Write(ReadOnlySpan<byte> buffer) => file.Write(buffer);

    protected override void Dispose(bool disposing)
    {
        file.Dispose();
        base.Dispose(disposing);
    }
}
