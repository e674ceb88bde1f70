using System.Text.Json.Serialization;
using Unembed.Containers.Sql;
using Unembed.Containers.Streams;
using Unembed.Rows;
using Unembed.Text;

namespace Unembed.Exports;

/// <summary>A run of whole records in an export, with what is needed to read it alone. It travels as JSON.</summary>
/// <param name="Export">The export's relative path.</param>
/// <param name="Offset">Where the slice begins, in the bytes as they are stored.</param>
/// <param name="Length">How many of those bytes it has.</param>
internal sealed record ExportSlice(string Export, long Offset, long Length)
{
    private const long Unknown = -1;

    /// <summary>What the beginning of the export showed; <see langword="null"/> where the reader is to find out for itself.</summary>
    public ExportLayout? Layout { get; init; }

    /// <summary>What lies before the slice.</summary>
    public ExportProgress Start { get; init; }

    /// <summary>What lies before the next slice.</summary>
    public ExportProgress End { get; init; }

    /// <summary>
    /// The size of the largest record to hold. It belongs to one try on one machine, and is not stored.
    /// </summary>
    [JsonIgnore]
    public int Affordable { get; init; } = WindowBuffer.MaxRecordBytes;

    public static ExportSlice Whole(string export, long length) => new(export, 0, length);

    /// <summary>An export whose length shows only at its end.</summary>
    public static ExportSlice Piped(string export) => new(export, 0, Unknown);

    public PeekableStream BytesIn(Stream input) => new(input, Length == Unknown ? null : Length);

    /// <param name="format">The export's; <see langword="null"/> for a file that is only copied.</param>
    public TextHints HintsFor(Format? format) =>
        new(format is null ? TextForm.Bytes : Layout?.Form, format == Formats.Html);

    public ExportPosition FirstPosition() => new(Offset, Start.Lines + 1);

    public bool IsLast() => End == default;

    /// <summary>What a dump has said before the slice.</summary>
    public DumpState StateIn(SqlDialect dialect) =>
        Start.State is { } saved ? DumpState.Load(saved) : DumpState.Start(dialect);
}

/// <summary>How far an export has been read.</summary>
/// <param name="Lines">How many lines.</param>
/// <param name="Rows">How many rows of a table, whose cells can hold line breaks.</param>
/// <param name="State">Whatever else its reader has to remember.</param>
internal readonly record struct ExportProgress(long Lines, long Rows, string? State = null);
