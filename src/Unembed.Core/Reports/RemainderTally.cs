using Unembed.Media;

namespace Unembed.Reports;

/// <summary>Sums the base64 that stays embedded by reason, and says what would move each part.</summary>
internal sealed class RemainderTally
{
    private readonly Dictionary<(string Code, string? Kind), long> bytes = [];

    public void Add(Finding finding)
    {
        if (finding.Bytes is > 0)
        {
            var reason = (finding.Code, finding.Kind);
            bytes[reason] = bytes.GetValueOrDefault(reason) + finding.Bytes.Value;
        }
    }

    /// <param name="selected">The types that the run was asked for; empty for the default.</param>
    public IReadOnlyList<Remainder> Remainders(IReadOnlyList<string> selected) =>
    [
        .. bytes
            .Select(pair => (Reason: Describe(pair.Key.Code, pair.Key.Kind, selected), Bytes: pair.Value))
            .GroupBy(part => part.Reason, (reason, parts) => reason with { Bytes = parts.Sum(part => part.Bytes) })
            .OrderByDescending(remainder => remainder.Bytes)
            .ThenBy(remainder => remainder.What, StringComparer.Ordinal),
    ];

    private static Remainder Describe(string code, string? kind, IReadOnlyList<string> selected)
    {
        var (what, advice) = (code, kind) switch
        {
            ("type-not-selected" or "not-an-image", not null) when FileType.Find(kind) is { } type =>
                NotSelected(type, selected),
            ("svg-left-inline", not null) => ("of SVG", "add --svg"),
            ("svg-left-inline", _) => ("of SVG that would not be safe or whole as a file", null),
            ("code-left-inline", "script") => ("of scripts, which never become files", null),
            ("code-left-inline", "style") => ("of style sheets, which never become files", null),
            ("code-left-inline", _) => ("of HTML, which never becomes a file", null),
            ("below-min-bytes", _) => ("of small files", "lower --min-bytes"),
            ("skipped", _) => ("in skipped elements", "drop --skip"),
            ("not-selected", _) => ("in fields that were not selected", "widen or drop --field"),
            ("not-searched", "file") => ("in files of no known format", "migrate each alone with --format"),
            ("not-searched", "binary") or ("unreadable-export", _) => ("in files that are not read as text", null),
            ("not-searched", _) => ("where nothing is searched, as in keys, comments and SVG files", null),
            ("limit-exceeded", "memory") => ("in records too large for the memory", "give Unembed more"),
            ("limit-exceeded", _) => ("in records past a limit", "raise the limit that the finding names"),
            ("truncated", _) => ("that is cut short", null),
            ("invalid-encoding", _) => ("that cannot be decoded with certainty", null),
            ("not-an-image", _) => ("given as images, but broken or of no supported type", null),
            ("damaged-attachment", _) => ("of attachments whose structure is broken", null),
            ("unsupported-type", _) => ("of types that Unembed does not extract", null),
            ("not-a-reference", _) => ("in text, code, comments or attributes that are no URLs", null),
            ("plain-text", _) => ("in plain text", null),
            ("binary-value", _) => ("in binary values", null),
            ("serialized-value", _) => ("in serialized values whose lengths are wrong", null),
            ("counted-value", _) => ("in values whose length is recorded", null),
            ("signed-value", _) => ("in values with a signature or checksum", null),
            ("nested-too-deep", _) => ("in values that are nested too deeply", null),
            ("cache-table", _) => ("in cache and session tables", "empty them, or name them with --field"),
            ("column-too-short", _) => ("in columns that may be too short for the URLs", "widen them"),
            ("column-constrained", _) => ("in columns whose key, check or type might refuse a new value", null),
            ("not-patched", _) => ("in rows that the patch cannot reach", "see the not-patched findings"),
            ("unknown-dialect", _) => ("in SQL of an unknown dialect", "name it with --format"),
            ("unknown-escapes", _) => ("in a table whose escapes are unknown", "export it as CSV"),
            ("not-a-plain-dump", _) => ("in databases, backups or archives", "make a plain dump"),
            ("malformed-record", _) => ("in malformed records", null),
            ("findings-not-listed", _) => ("in documents with too many findings to list", null),
            _ => ($"with the finding {code}", (string?)null),
        };
        return new Remainder(code, Bytes: 0, what, advice);
    }

    /// <remarks>A list replaces the default, so the advice repeats what was selected already.</remarks>
    private static (string What, string? Advice) NotSelected(FileType type, IReadOnlyList<string> selected)
    {
        var what = type.Group switch
        {
            TypeGroup.Images => $"of {type.Extension.ToUpperInvariant()} images",
            TypeGroup.Media => "of audio and video",
            TypeGroup.Fonts => "of fonts",
            _ when type == FileType.Pdf => "of PDFs",
            _ when type == FileType.Zip => "of ZIP archives",
            _ when type == FileType.Wmf || type == FileType.Emf => "of WMF and EMF drawings",
            _ => "of office documents",
        };
        var already = selected.Count == 0 ? "images" : string.Join(',', selected);
        return (what, $"add --types {(type.IsImage ? type.Extension : type.GroupName)},{already}");
    }
}
