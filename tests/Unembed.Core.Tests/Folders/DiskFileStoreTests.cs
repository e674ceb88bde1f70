using Unembed.Files;
using Unembed.Folders;
using Unembed.Media;

namespace Unembed.Core.Tests.Folders;

/// <summary>
/// On Windows the second of two writers fails if the first's file is open. These stage that on any system.
/// </summary>
public sealed class DiskFileStoreTests : IDisposable
{
    private static readonly byte[] Png = TestImages.Png();
    private static readonly FileRecord Record = FileRecord.Of(Png, ImageReader.Read(Png)!.Value);

    private readonly ScratchFolder scratch = new();

    [Fact]
    public async Task Save_WhileAnotherBatchStoresTheSameFile_ReplacesNothing()
    {
        var arrivals = 0;
        ValueTask<FileRecord> second = default;
        DiskFileStore store = null!;
        store = StoreThat(_ =>
        {
            if (++arrivals == 1)
            {
                second = store.SaveAsync(Record, Png, default);
            }
        });

        var first = await store.SaveAsync(Record, Png, default);

        Assert.Equal(first, await second);
        Assert.Equal(1, arrivals);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Save_RefusedSinceAnotherProcessHasTheFile_SucceedsOnlyIfItsBytesAreRight(bool isRight)
    {
        var store = StoreThat(name =>
        {
            scratch.Write($"files/{name}", isRight ? Png : new byte[Png.Length]);
            throw new UnauthorizedAccessException();
        });

        var error = await Xunit.Record.ExceptionAsync(async () => await store.SaveAsync(Record, Png, default));

        Assert.Equal(isRight, error is null);
    }

    public void Dispose() => scratch.Dispose();

    private DiskFileStore StoreThat(Action<string> onArrival) =>
        new(new DiskFolder(scratch.PathOf("files"), scratch.PathOf("staging")) { Arriving = onArrival });
}
