namespace Unembed.Reports;

internal static class FindingTitles
{
    /// <summary>What a code means. One that is not known here is shown by itself, and its messages say the rest.</summary>
    public static string? Of(string code) => code switch
    {
        "repaired" => "Damaged, repaired and extracted",
        "mislabelled" => "Extracted as another type than its label",
        "truncated" => "Cut short, and left in place",
        "invalid-encoding" => "Not decodable, and left in place",
        "not-an-image" => "Not a supported image, and left in place",
        "svg-left-inline" => "SVG, left in place",
        "damaged-attachment" => "A broken attachment, left in place",
        "code-left-inline" => "Script, style sheet or HTML, left in place",
        "unsupported-type" => "Of no supported type, and left in place",
        "not-a-reference" => "Not where a URL is read, and left in place",
        "no-bytes" => "The picture never reached the CMS",
        "skipped" => "Skipped on request",
        "type-not-selected" => "Of a type that was not asked for",
        "below-min-bytes" => "Small enough to stay inline",
        "serialized-value" => "In a serialized value whose lengths are wrong",
        "binary-value" => "In a binary value, and left in place",
        "counted-value" => "In a value whose length is recorded, and left in place",
        "signed-value" => "In a value with a signature or checksum, and left in place",
        "nested-too-deep" => "Nested too deeply, and left in place",
        "plain-text" => "In plain text, and left in place",
        "not-selected" => "In a field that was not asked for",
        "not-searched" => "In a file, or a part of one, that is not searched",
        "findings-not-listed" or "changes-not-listed" => "Too many in one document to list",

        "malformed-record" => "Malformed record, copied unchanged",
        "limit-exceeded" => "Past a limit, and copied unchanged",
        "damaged-export" => "Damaged export, copied unchanged",
        "unreadable-export" => "Not the format that its name says",
        "not-a-plain-dump" => "Database, backup or archive, copied unsearched",
        "unknown-dialect" => "SQL of an unknown dialect, copied unchanged",
        "unknown-escapes" => "In a table whose escapes are unknown, and left in place",
        "cache-table" => "In a cache or session table, and left in place",
        "column-too-short" => "Too long for its column with URLs, and left in place",
        "column-constrained" => "In a column that might refuse a new value, and left in place",
        "not-patched" => "Rewritten in the dump, but not in the patch",
        "export-unreadable" => "Export that could not be read",
        "export-changed" => "Export that changed during the run",
        "not-migrated" => "Export that the run did not reach",
        "internal-error" => "A fault in Unembed",

        "element-removed" => "Elements removed",
        "element-unwrapped" => "Tags removed, content kept",
        "element-renamed" => "Elements renamed",
        "content-removed" => "Content removed",
        "attribute-removed" => "Attributes removed",
        "value-removed" => "Classes, styles or values removed",
        "comment-removed" => "Comments removed",
        "markup-restructured" => "Markup rearranged",
        _ => null,
    };
}
