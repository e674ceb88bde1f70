using System.Text;
using Unembed.Containers.Json;
using Unembed.Containers.Streams;
using Unembed.Containers.Tables;
using Unembed.Text;

namespace Unembed.Exports;

/// <summary>How an export is written, as its first <see cref="SampleBytes"/> show.</summary>
/// <param name="Format">Its format, which for JSON and JSON Lines may differ from what its name promises.</param>
/// <param name="Form">Its code units.</param>
/// <param name="NewLine">What ends a line: LF, with or without a CR before it, or CR.</param>
/// <param name="Table">The dialect and header of a CSV or TSV file.</param>
internal sealed record ExportLayout(ExportFormat Format, TextForm Form, char NewLine, TableLayout? Table = null)
{
    public const int SampleBytes = 128 * 1024;

    /// <param name="format">The format that the name promises.</param>
    /// <param name="form">The code units of the stored text.</param>
    /// <param name="text">At least <see cref="SampleBytes"/> of the text in single-byte units, or all of it.</param>
    public static ExportLayout Detect(ExportFormat format, TextForm form, ReadOnlySpan<byte> text)
    {
        var isWhole = text.Length < SampleBytes;
        var sample = isWhole ? text : text[..SampleBytes];
        var isUnicode = form != TextForm.Bytes || sample.StartsWith(Encoding.UTF8.Preamble);
        sample = sample.WithoutByteOrderMark();
        var newLine = NewLineOf(sample);
        var delimiter = format == ExportFormat.Tsv ? '\t' : ',';
        return format switch
        {
            ExportFormat.Csv or ExportFormat.Tsv =>
                new(format, form, newLine, TableDetection.Detect(sample, isWhole, delimiter, newLine, isUnicode)),
            ExportFormat.Json or ExportFormat.JsonLines => new(JsonDetection.Detect(sample, format, newLine), form, newLine),
            _ => new(format, form, newLine),
        };
    }

    private static char NewLineOf(ReadOnlySpan<byte> sample)
    {
        var first = sample.IndexOfAny("\r\n"u8);
        return first < 0 || sample[first..].TrimStart((byte)'\r').StartsWith((byte)'\n') ? '\n' : '\r';
    }
}
