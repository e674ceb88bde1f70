using System.Runtime.CompilerServices;
using Unembed.Containers.Streams;

namespace Unembed.Exports;

/// <summary>Cuts an export at record boundaries, into slices that can be rewritten apart and joined.</summary>
internal static class ExportCutter
{
    /// <summary>Whether it is worth opening. Without a format, its bytes will tell.</summary>
    public static bool MayCut(string export, Format? format) =>
        format is null or { CanCut: true } && !Formats.HasGzipExtension(export);

    /// <summary>Yields the slices that follow <paramref name="after"/>. An export that proves not to have rows is one slice.</summary>
    /// <param name="export">The export's relative path.</param>
    /// <param name="format">Its format, if anything names one.</param>
    /// <param name="length">Its size.</param>
    /// <param name="after">The last slice of an earlier call; <see langword="null"/> to begin.</param>
    /// <param name="input">The export from the end of <paramref name="after"/> on.</param>
    /// <param name="targetBytes">A slice ends with the record that brings it to this size.</param>
    /// <param name="cancellation">Stops the scan.</param>
    public static async IAsyncEnumerable<ExportSlice> CutAsync(
        string export,
        Format? format,
        long length,
        ExportSlice? after,
        Stream input,
        long targetBytes,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        var offset = after is null ? 0 : after.Offset + after.Length;
        if (after is not null && offset >= length)
        {
            yield break;
        }

        var rest = new ExportSlice(export, offset, length - offset) { Layout = after?.Layout, Start = after?.End ?? default };
        var bytes = rest.BytesIn(input);
        format = (await ExportIdentity.OfAsync(rest, format, bytes, cancellation)).Readable;
        using var text = format is not null && MayCut(export, format)
            ? await ExportInput.TryOpenPlainAsync(bytes, rest.HintsFor(format), cancellation)
            : null;
        if (text is null)
        {
            yield return rest;
            yield break;
        }

        using var window = ExportWindow.ForFraming(text, rest.FirstPosition());
        var layout = rest.Layout ?? await ExportLayout.DetectAsync(format!, text.Form, window, cancellation);
        if (!Formats.Named(layout.Format).CanCut)
        {
            yield return rest;
            yield break;
        }

        rest = rest with { Layout = layout };
        var reader = layout.Open(window, rest);
        while (await reader.ReadAsync(cancellation) is { } frame)
        {
            window.Pass(frame.Length);
            var end = window.Position;
            if (end.Offset - rest.Offset >= targetBytes && reader.CanCutHere && await window.HoldAsync(1, cancellation))
            {
                var progress = new ExportProgress(end.Line - 1, reader.Rows, reader.SaveState());
                yield return rest with { Length = end.Offset - rest.Offset, End = progress };
                rest = rest with { Offset = end.Offset, Length = length - end.Offset, Start = progress };
            }

            reader.Skip(filter: null, end: rest.Offset + Math.Min(targetBytes, rest.Length) - 1);
        }

        yield return rest;
    }
}
