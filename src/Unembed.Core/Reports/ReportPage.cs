using System.Globalization;
using System.Text;
using static Unembed.Reports.Markup;
using static Unembed.Reports.Wording;

namespace Unembed.Reports;

/// <summary>Opens a stored file by its name, or gives <see langword="null"/> where there is none.</summary>
internal delegate Task<Stream?> OpenFile(string filename, CancellationToken cancellation);

/// <summary>Writes <c>report.html</c>: one page with no script, which asks for nothing else.</summary>
internal static class ReportPage
{
    /// <summary>The page states this itself. A server can send it as a header too.</summary>
    public const string ContentSecurityPolicy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

    public static async Task WriteAsync(MigrationReport report, Stream output, OpenFile openFile, CancellationToken cancellation)
    {
        var previews = await Thumbnail.MakeAllAsync(report.LargestFiles, openFile, cancellation);
        List<Markup> cards = [.. report.LargestFiles.Zip(previews, Card)];
        await output.WriteAsync(Encoding.UTF8.GetBytes(Page(report, cards).ToString()), cancellation);
    }

    private static Markup Page(MigrationReport report, List<Markup> cards) => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="{ContentSecurityPolicy}">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>Unembed report: {report.Run.Source}</title>
        <link rel="icon" href="data:,">
        <style>
        {StyleSheet()}</style>
        </head>
        <body>
        <header>
        <p class="brand">Unembed <span>migration report</span></p>
        <h1>{Headline(report)}</h1>
        {Facts(report.Run)}
        </header>
        <main>
        {Notices(report)}
        {Figures(report.Totals)}
        {BeforeAndAfter(report.Totals)}
        {(report.Remaining.Count == 0 ? Empty : Remaining(report))}
        {(cards.Count == 0 ? Empty : Files(report, cards))}
        {(report.HeaviestDocuments.Count == 0 ? Empty : Heaviest(report))}
        {FindingSections.Of(report)}
        </main>
        </body>
        </html>

        """;

    private static Markup StyleSheet()
    {
        using var css = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(typeof(ReportPage), "report.css")!);
        return Trusted(css.ReadToEnd());
    }

    private static string Headline(MigrationReport report) => report.Totals.Images == 0
        ? $"No image {(report.Run.DryRun ? "would be" : "was")} extracted"
        : $"{Count(report.Totals.Images, report.HasAttachments() ? "embedded item" : "embedded image")} "
            + $"{(report.Run.DryRun ? "would become" : "became")} {Count(report.Totals.Files, "file")}";

    private static Markup Facts(MigrationRun run)
    {
        (string Name, string? Value)[] facts =
        [
            ("Source", run.Source),
            ("Migration", run.Id),
            ("Base URL", run.BaseUrl),
            ("Policy", run.Policy ?? "none"),
            ("Fields", string.Join(", ", run.Fields)),
            ("Types", string.Join(", ", run.Types)),
            ("Started", run.Started.UtcDateTime.ToString("yyyy-MM-dd HH:mm 'UTC'", CultureInfo.InvariantCulture)),
            ("Took", Duration(run.Finished - run.Started)),
        ];
        var given = facts.Where(fact => !string.IsNullOrEmpty(fact.Value));
        return $"""<dl class="facts">{given.Select(fact => Html($"<div><dt>{fact.Name}</dt><dd>{fact.Value}</dd></div>"))}</dl>""";
    }

    private static IEnumerable<Markup> Notices(MigrationReport report)
    {
        if (report.Run.State != RunState.Complete)
        {
            yield return $"""
                <p class="notice bad" id="partial"><strong>Partial report.</strong>
                The migration {(report.Run.State == RunState.Cancelled ? "was cancelled" : "failed")} before the end of its input,
                and these figures cover only what it had finished. {report.Run.Error}</p>
                """;
        }

        if (report.Run.DryRun)
        {
            yield return $"""
                <p class="notice" id="dry-run"><strong>Dry run.</strong> This is what would happen. No content or file was stored.</p>
                """;
        }

        if (report.Totals.PatchGain is { } gain)
        {
            yield return $"""
                <p class="notice" id="partial-patch"><strong>The patch lacks some rows.</strong>
                It takes {Bytes(Math.Max(gain, 0))} out of the database.
                The sizes below are those of the rewritten dump.</p>
                """;
        }

        if (report.Totals.Failed > 0)
        {
            yield return $"""
                <p class="notice bad"><strong>{Count(report.Totals.Failed, "document")} failed.</strong> <a href="#failures">See why</a></p>
                """;
        }
    }

    private static Markup Figures(ReportTotals totals) => $"""
        <dl class="figures">
        <div><dt>Documents</dt><dd>{totals.Documents}</dd><dd>{totals.Changed} changed, in {Count(totals.Exports, "export")}</dd></div>
        <div><dt>Files</dt><dd>{totals.Files}</dd><dd>{Bytes(totals.FileBytes)} in all</dd></div>
        <div><dt>Duplicates</dt><dd>{totals.Duplicates}</dd><dd>{Bytes(totals.DuplicateBytes)} saved</dd></div>
        <div><dt>Findings</dt><dd>{totals.Findings}</dd>
        <dd><a href="#findings">by cause</a>{PolicyShare(totals)}</dd></div>
        </dl>
        """;

    private static Markup PolicyShare(ReportTotals totals) =>
        totals.PolicyChanges == 0 ? Empty : Html($""", <a href="#policy">{totals.PolicyChanges} by the policy</a>""");

    private static Markup BeforeAndAfter(ReportTotals totals)
    {
        var scale = Math.Max(totals.BytesBefore, totals.BytesAfter + totals.FileBytes);
        return $"""
            <section id="size">
            <h2>Size before and after <small>{Change(totals.BytesBefore, totals.BytesAfter)}</small></h2>
            <table class="chart wide">
            <tr><th scope="row">Before</th><td>{Bar(totals.BytesBefore, scale, "content")}</td>
            <td><b>{Bytes(totals.BytesBefore)}</b> <span>of content</span></td></tr>
            <tr><th scope="row">After</th><td>{Bar(totals.BytesAfter, scale, "content")}{Bar(totals.FileBytes, scale, "files")}</td>
            <td><b>{Bytes(totals.BytesAfter)}</b> <span>+ {Bytes(totals.FileBytes)} of files</span></td></tr>
            </table>
            <p class="legend"><i class="content"></i> Content <i class="files"></i> Files, each stored once</p>
            </section>
            """;
    }

    private static Markup Remaining(MigrationReport report)
    {
        var rows = report.Remaining.Select(part => Html($"""
            <tr><td><b>{Bytes(part.Bytes)}</b> {part.What}{Advice(part)} <code>{part.Code}</code></td>
            <td class="bar">{Bar(part.Bytes, report.Totals.RemainingBytes, "content")}</td></tr>
            """));
        return $"""
            <section id="remaining">
            <h2>Still embedded <small>{Bytes(report.Totals.RemainingBytes)} of base64, by reason</small></h2>
            <table class="list"><tbody>{rows}</tbody></table>
            </section>
            """;

        static Markup Advice(Remainder part) => part.Advice is null ? Empty : Html($": <kbd>{part.Advice}</kbd>");
    }

    private static string Change(long before, long after)
    {
        // Rounded towards no change, so that what is left never reads as 100% smaller.
        var percent = before == 0 ? 0 : Math.Floor(Math.Abs(before - after) * 1000.0 / before) / 10;
        return percent == 0
            ? "content is the same size"
            : string.Create(CultureInfo.InvariantCulture, $"content is {percent:0.#}% {(after < before ? "smaller" : "larger")}");
    }

    private static Markup Files(MigrationReport report, List<Markup> cards) => $"""
        <div class="pair">
        {Chart("by-type", "Files by type", [.. report.ByType.Select(type => type with { Name = type.Name.ToUpperInvariant() })])}
        {Chart("by-size", "Files by size", WithoutEmptyEnds(report.BySize))}
        </div>
        <section id="largest">
        <h2>Largest files</h2>
        <ul class="cards">
        {cards}
        </ul>
        </section>
        """;

    private static FileGroup[] WithoutEmptyEnds(IEnumerable<FileGroup> groups) =>
        [.. groups.SkipWhile(group => group.Files == 0).Reverse().SkipWhile(group => group.Files == 0).Reverse()];

    private static Markup Chart(string id, string title, FileGroup[] groups)
    {
        var scale = groups.Max(group => group.Bytes);
        var rows = groups.Select(group => Html($"""
            <tr><th scope="row">{group.Name}</th><td>{Bar(group.Bytes, scale, "files")}</td>
            <td><b>{Bytes(group.Bytes)}</b> <span>{Count(group.Files, "file")}</span></td></tr>
            """));
        return $"""<section id="{id}"><h2>{title}</h2><table class="chart">{rows}</table></section>""";
    }

    private static Markup Card(LargeFile file, string? thumbnail)
    {
        var type = Path.GetExtension(file.Filename).TrimStart('.').ToUpperInvariant();
        var picture = thumbnail is null
            ? Html($"""<div class="picture">{type}<small>no preview</small></div>""")
            : Html($"""<img class="picture" alt="Preview of {file.Filename}" src="{thumbnail}">""");
        var size = file.Width > 0 ? $"{file.Width}×{file.Height}" : "";
        return $"""
            <li>{picture}<p><b>{Bytes(file.Bytes)}</b> <span>{type} {size}</span></p>
            <p>{file.Document}{(file.Images > 1 ? Html($" <span>and {file.Images - 1} more</span>") : Empty)}</p>
            <p><code>{file.Filename}</code></p></li>
            """;
    }

    private static Markup Heaviest(MigrationReport report)
    {
        var documents = report.HeaviestDocuments;
        var extracted = report.HasAttachments() ? "Items" : "Images";
        var rows = documents.Select(document => Html($"""
            <tr><td>{document.Document}</td><td class="bar">{Bar(document.BytesBefore, documents[0].BytesBefore, "content")}</td>
            <td>{document.Images}</td><td>{Bytes(document.BytesBefore)}</td><td>{Bytes(document.BytesAfter)}</td></tr>
            """));
        return $"""
            <section id="heaviest">
            <h2>Heaviest documents <small>of those with a file or a finding</small></h2>
            <table class="list">
            <thead><tr><th>Document</th><td class="bar"></td>
            <th>{extracted}</th><th>Before</th><th>After</th></tr></thead>
            <tbody>{rows}</tbody>
            </table>
            </section>
            """;
    }

    private static Markup Bar(long bytes, long scale, string kind) =>
        bytes == 0 ? Empty : Html($"""<i class="{kind}" style="width:{bytes * 99.0 / scale:0.##}%"></i>""");
}
