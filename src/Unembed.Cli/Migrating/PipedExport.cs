using Microsoft.Win32.SafeHandles;
using Unembed.Containers.Streams;
using Unembed.Exports;

namespace Unembed.Cli.Migrating;

/// <summary>Streams one export to standard output, and its findings to standard error.</summary>
internal static class PipedExport
{
    /// <returns>The exit status.</returns>
    /// <exception cref="CommandException">The output is incomplete, or has records that could not be read.</exception>
    public static async Task<int> RewriteAsync(
        ExportRewriter rewriter, string name, Stream input, CancellationToken cancellation)
    {
        var failed = 0L;
        try
        {
            await using var output = OpenOutput();

            // A read of standard input cannot be cancelled, so the wait for it is.
            await Task.Run(
                () => rewriter.RewriteAsync(ExportSlice.Piped(name), input, output, Report, cancellation), cancellation)
                .WaitAsync(cancellation);
        }
        catch (Exception error) when (CauseOf(error) is { } cause)
        {
            throw CommandException.Failed($"The output is incomplete: do not use it. {cause}");
        }

        return failed == 0
            ? ExitStatus.Done
            : throw CommandException.Failed(
                $"The output is complete, but {failed} of its records were copied unsearched.");

        ValueTask Report(DocumentOutcome document)
        {
            failed += document.Status == DocumentStatus.Failed ? 1 : 0;
            foreach (var field in document.Fields)
            {
                var place = field.Field.Length == 0 ? document.Document : $"{document.Document}, {field.Field}";
                foreach (var finding in field.Findings)
                {
                    Console.Error.WriteLine(
                        Printable.Line($"{place}, line {finding.Line}: {finding.Code}: {finding.Message}"));
                }
            }

            return default;
        }
    }

    private static string? CauseOf(Exception error) => error switch
    {
        DamagedExportException =>
            "The input is gzip that is damaged or cut short. Check it with gzip --test.",
        OperationCanceledException => "Interrupted.",
        OutOfMemoryException => "Out of memory: give more, or lower --max-record-bytes.",
        IOException or UnauthorizedAccessException => error.Message,
        _ => null,
    };

    /// <summary>The console's own stream takes a broken pipe for success.</summary>
    private static Stream OpenOutput()
    {
        var pipe = OperatingSystem.IsWindows() || !Console.IsOutputRedirected
            ? null
            : new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        return pipe is { CanSeek: false } ? pipe : Console.OpenStandardOutput();
    }
}
