using Unembed.Containers.Streams;

namespace Unembed.Containers;

/// <summary>The findings that concern a record or an export, and not an image.</summary>
internal static class ExportFindings
{
    public const string MalformedCode = "malformed-record";

    /// <param name="cause">A sentence that gives the position.</param>
    /// <param name="line">The line of the export where the record begins.</param>
    public static Finding Malformed(string cause, long line) =>
        new(MalformedCode, $"{cause} It was copied unchanged. Mend it, or export it again.", Path: null, line);

    public static Finding TooLarge(ExportWindow window, long line) => window.IsShortOfMemory
        ? OutOfMemory(line)
        : LimitExceeded(
            $"The record is larger than the limit {nameof(Limits.MaxRecordBytes)}, which is {window.Limit} bytes. "
                + "Raise the limit, or split the record.",
            line);

    public static Finding OutOfMemory(long line)
    {
        const string Cause = "The record is too large for the memory at hand. Give Unembed more, or split the record.";
        return LimitExceeded(Cause, line) with { Kind = "memory" };
    }

    public static Finding LimitExceeded(string cause, long line) =>
        new("limit-exceeded", $"{cause} The record was copied unchanged.", Path: null, line);
}
