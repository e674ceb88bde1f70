using Unembed.Payloads;

namespace Unembed.Containers.Tables;

/// <summary>Measures the base64 in a row whose cells cannot be told apart, so that no escape is resolved.</summary>
internal static class DamagedRows
{
    /// <summary>
    /// What <see cref="PayloadCensus"/> misses: a payload in hex, after an escaped comma, or with spaces in it.
    /// </summary>
    public static long Uncounted(ReadOnlySpan<byte> text)
    {
        long bytes = 0;
        for (var clue = 0; (clue = Clues.Next(text, clue)) < text.Length; clue++)
        {
            if (Candidates.At(text, clue) is { } candidate)
            {
                bytes += candidate.BytesIn(text) ?? 0;
                clue = Math.Max(clue, candidate.Payload.End - 1);
            }
        }

        return Math.Max(0, bytes - PayloadCensus.Of(text)) + PayloadCensus.OfHex(text);
    }

    public static Finding Malformed(string cause, long line, long bytes) =>
        ExportFindings.Malformed(cause, line) with { Bytes = bytes > 0 ? bytes : null };

    public static RecordContent Failed(string cause, long line, ReadOnlySpan<byte> row) =>
        RecordContent.Failed(Malformed(cause, line, PayloadCensus.Of(row) + Uncounted(row)));
}
