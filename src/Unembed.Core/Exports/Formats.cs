using Unembed.Containers;
using Unembed.Containers.Json;
using Unembed.Containers.Sql;
using Unembed.Containers.Streams;
using Unembed.Containers.Tables;
using Unembed.Containers.Xml;
using Unembed.Containers.Yaml;
using Unembed.Layers;
using Unembed.Rows;

namespace Unembed.Exports;

/// <summary>A kind of export.</summary>
/// <param name="Name">What <c>--format</c> and a stored plan call it.</param>
/// <param name="Extensions">Its file name extensions, in lower case.</param>
/// <param name="Open">Makes its reader, for a slice that has its layout.</param>
internal sealed record Format(string Name, string[] Extensions, Func<ExportWindow, ExportSlice, RecordReader> Open)
{
    /// <summary>Whether its reader can begin after any record, given the layout and the progress there.</summary>
    public bool CanCut { get; init; }

    /// <summary>Whose SQL it is; <see langword="null"/> for every other format.</summary>
    public SqlDialect? Dialect { get; init; }

    /// <summary>Whether it is a SQL dump, for which a patch can be written.</summary>
    public bool IsSql => Dialect is not null;

    /// <summary>Completes the layout from the beginning of the text.</summary>
    public Func<ExportLayout, ExportSample, ExportLayout> Detect { get; init; } = (layout, _) => layout;
}

/// <summary>The table of formats.</summary>
internal static class Formats
{
    public static Format Html { get; } =
        new(
            "html",
            [".html", ".htm", ".xhtml", ".shtml"],
            (window, _) => new DocumentReader(window, ValueKind.HtmlDocument));

    public static IReadOnlyList<Format> All { get; } =
    [
        Html,
        new("json", [".json"], (window, _) => new JsonReader(window)) { Detect = DetectJson },
        new("jsonl", [".jsonl", ".ndjson"], (window, _) => new JsonLinesReader(window))
        {
            Detect = DetectJson,
            CanCut = true,
        },
        new("csv", [".csv"], OpenTable) { Detect = DetectTable, CanCut = true },
        new("tsv", [".tsv", ".tab"], OpenTable) { Detect = DetectTable, CanCut = true },
        Sql("sql", SqlDialect.Unknown) with { Extensions = [".sql"], Detect = DetectSql },
        Sql("mysql", SqlDialect.MySql),
        Sql("postgres", SqlDialect.Postgres),
        Sql("sqlite", SqlDialect.Sqlite),
        new("xml", [".xml", ".wxr", ".rss", ".atom"], (window, _) => new XmlReader(window)),
        new("markdown", [".md", ".markdown"], (window, _) => new DocumentReader(window, ValueKind.MarkdownDocument)),
        new("css", [".css"], (window, _) => new DocumentReader(window, ValueKind.CssDocument)),
        new("yaml", [".yml", ".yaml"], (window, _) => new YamlReader(window)),
    ];

    /// <exception cref="FormatException">No format has the name.</exception>
    public static Format Named(string name)
    {
        // Plans of format version 1 say "json-lines".
        var wanted = name == "json-lines" ? "jsonl" : name.Trim().TrimStart('.').ToLowerInvariant();
        return All.FirstOrDefault(format => format.Name == wanted || format.Extensions.Contains("." + wanted))
            ?? throw new FormatException(
                $"'{name}' is not a format. The formats are {string.Join(", ", All.Select(format => format.Name))}.");
    }

    /// <summary>The format that a file's name promises, in any case and with or without <c>.gz</c>.</summary>
    /// <returns><see langword="null"/> where it promises none.</returns>
    public static Format? Of(string file)
    {
        var extension =
            Path.GetExtension(HasGzipExtension(file) ? file[..file.LastIndexOf('.')] : file).ToLowerInvariant();
        return All.FirstOrDefault(format => format.Extensions.Contains(extension));
    }

    public static bool HasGzipExtension(string file) => Path.GetExtension(file).ToLowerInvariant() is ".gz" or ".gzip";

    private static ExportLayout DetectJson(ExportLayout layout, ExportSample sample) =>
        JsonDetection.HasLines(sample.Text.Span, layout.NewLine) switch
        {
            true => layout with { Format = "jsonl" },
            false => layout with { Format = "json" },
            null => layout,
        };

    private static ExportLayout DetectTable(ExportLayout layout, ExportSample sample) =>
        layout with { Table = TableDetection.Detect(sample, layout.Format == "tsv" ? '\t' : ',', layout.NewLine) };

    private static ExportLayout DetectSql(ExportLayout layout, ExportSample sample) => DetectRules(layout, sample) with
    {
        Format = SqlDetection.Detect(sample.Text.Span) switch
        {
            SqlDialect.MySql => "mysql",
            SqlDialect.Postgres => "postgres",
            SqlDialect.Sqlite => "sqlite",
            _ => "sql",
        },
    };

    private static ExportLayout DetectRules(ExportLayout layout, ExportSample sample) =>
        layout with { HasRulesFirst = SqlDetection.HasRulesFirst(sample.Text.Span) };

    private static Format Sql(string name, SqlDialect dialect)
    {
        return new(name, [], Open) { CanCut = true, Dialect = dialect, Detect = DetectRules };

        DumpFramer Open(ExportWindow window, ExportSlice slice) =>
            new(window, slice.StateIn(dialect), slice.IsLast()) { Rows = slice.Start.Rows };
    }

    private static CsvReader OpenTable(ExportWindow window, ExportSlice slice) =>
        new(window, slice.Layout!.Table!) { Rows = slice.Start.Rows };
}
