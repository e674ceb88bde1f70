namespace Unembed.Verification.Syntaxes;

/// <summary>The formats that verification reads, by the names that <c>--format</c> takes.</summary>
internal static class ExportSyntaxes
{
    public const int HeadSize = 128 * 1024;

    public static IReadOnlyList<string> Names { get; } =
        ["html", "json", "jsonl", "csv", "tsv", "sql", "mysql", "postgres", "sqlite", "xml", "markdown", "css", "yaml"];

    /// <summary>The format with a name or an extension, in any case.</summary>
    public static string? Named(string name) =>
        Names.FirstOrDefault(known => known.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? FormatOf("." + name);

    public static bool IsDump(string? format) => format is "sql" or "mysql" or "postgres" or "sqlite";

    /// <returns><see langword="null"/> for a type of file that is only copied.</returns>
    public static string? FormatOf(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".gz" or ".gzip" => FormatOf(Path.GetFileNameWithoutExtension(path)),
        ".html" or ".htm" or ".xhtml" or ".shtml" => "html",
        ".json" or ".jsonl" or ".ndjson" => "json",
        ".csv" => "csv",
        ".tsv" or ".tab" => "tsv",
        ".sql" => "sql",
        ".xml" or ".wxr" or ".rss" or ".atom" => "xml",
        ".md" or ".markdown" => "markdown",
        ".css" => "css",
        ".yml" or ".yaml" => "yaml",
        _ => null,
    };

    /// <summary>The ways to read an export: more than one where its start leaves the dialect open.</summary>
    public static Syntax[] For(string format, ReadOnlySpan<byte> head) => format switch
    {
        "json" or "jsonl" => [JsonStrings.Instance],
        "csv" or "tsv" =>
            TableSyntax.Fitting(head, isWhole: head.Length < HeadSize, usual: format == "csv" ? ',' : '\t'),
        _ when IsDump(format) => SqlSyntax.Fitting(format, head),
        "xml" => [XmlSyntax.Instance],
        "markdown" when head.StartsWith("---"u8) => [new FrontMatter()],
        "yaml" => [new Document(PartKind.Yaml)],
        _ => [new Document(PartKind.Html)],
    };

    private sealed class Document(PartKind kind) : Syntax
    {
        public override string Noun => "document";

        public override Piece Read(ReadOnlySpan<byte> text) => new(text.Length, new Part(0, text.Length, Kind: kind));
    }

    private sealed class FrontMatter : Syntax
    {
        public override string Noun => "front matter";

        public override Piece Read(ReadOnlySpan<byte> text)
        {
            var end = After("\n---"u8, text, 0);
            return new Piece(end, new Part(0, end, Kind: PartKind.Yaml), new Document(PartKind.Html));
        }
    }
}
