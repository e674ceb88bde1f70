using System.Text;
using Unembed.Containers;
using Unembed.Containers.Sql;
using Unembed.Containers.Streams;
using Unembed.Containers.Tables;
using Unembed.Text;

namespace Unembed.Exports;

/// <summary>How an export is written, as its beginning shows.</summary>
/// <param name="Format">The name of its format, which may differ from what the file's name promises.</param>
/// <param name="Form">Its code units.</param>
/// <param name="NewLine">What ends a line: LF, with or without a CR before it, or CR.</param>
/// <param name="Table">The dialect and header of a CSV or TSV file.</param>
internal sealed record ExportLayout(string Format, TextForm Form, char NewLine, TableLayout? Table = null)
{
    /// <summary>Whether it is a dump that can be rewritten without a <see cref="DumpSurvey"/>.</summary>
    public bool HasRulesFirst { get; init; }

    /// <summary>Call it before anything is passed.</summary>
    public static async ValueTask<ExportLayout> DetectAsync(
        Format format, TextForm form, ExportWindow window, CancellationToken cancellation)
    {
        var isWhole = !await window.HoldAsync(ExportSample.Bytes, cancellation);
        var text = isWhole ? window.Unread : window.Unread[..ExportSample.Bytes];
        var mark = text.Span.StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0;
        var sample = new ExportSample(text[mark..], isWhole, IsUnicode: form != TextForm.Bytes || mark > 0);
        return format.Detect(new ExportLayout(format.Name, form, NewLineOf(sample.Text.Span)), sample);
    }

    /// <summary>Makes the reader for a slice of the export. That of a dump only frames its rows.</summary>
    public RecordReader Open(ExportWindow window, ExportSlice slice)
    {
        window.NewLine = (byte)NewLine;
        return Formats.Named(Format).Open(window, slice with { Layout = this });
    }

    /// <summary>Makes the reader that searches the rows of a dump's slice.</summary>
    public SqlReader OpenDump(ExportWindow window, ExportSlice slice, DumpReading reading)
    {
        window.NewLine = (byte)NewLine;
        var state = slice.StateIn(Formats.Named(Format).Dialect!.Value);
        return new SqlReader(window, state, slice.IsLast(), reading) { Rows = slice.Start.Rows };
    }

    private static char NewLineOf(ReadOnlySpan<byte> sample)
    {
        var first = sample.IndexOfAny("\r\n"u8);
        return first < 0 || sample[first..].TrimStart((byte)'\r').StartsWith((byte)'\n') ? '\n' : '\r';
    }
}
