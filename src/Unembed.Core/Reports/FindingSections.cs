using static Unembed.Reports.Markup;
using static Unembed.Reports.Wording;

namespace Unembed.Reports;

/// <summary>
/// The parts of the report page that ask for attention: failures, findings by cause, policy changes and files not searched.
/// </summary>
internal static class FindingSections
{
    public static Markup Of(MigrationReport report)
    {
        var byPolicy = report.Findings.ToLookup(group => group.Rules.Count > 0);
        var note = byPolicy[false].Any() ? "with examples: findings.csv has them all" : "none about files or records";
        return $"""
            {(report.Failures.Count == 0 ? Empty : Failures(report))}
            <section id="findings">
            <h2>Findings <small>{note}</small></h2>
            {byPolicy[false].Select(Group)}
            </section>
            {(report.Totals.PolicyChanges == 0 ? Empty : PolicyChanges(report, byPolicy[true]))}
            {(report.NotSearched.Count == 0 ? Empty : NotSearched(report))}
            """;
    }

    private static Markup PolicyChanges(MigrationReport report, IEnumerable<FindingGroup> groups) => $"""
        <section id="policy">
        <h2>Changes by the policy <small>{report.Totals.PolicyChanges} in all, by kind and rule</small></h2>
        {groups.Select(Group)}
        </section>
        """;

    private static Markup Failures(MigrationReport report) => $"""
        <section id="failures">
        <h2>Failed documents <small>{Share(report.Failures.Count, report.Totals.Failed)}</small></h2>
        {ByMessage(report.Failures)}
        </section>
        """;

    private static Markup Group(FindingGroup group) => $"""
        <details open>
        <summary><b class="count">{group.Count}</b> <b>{FindingTitles.Of(group.Code)}</b> <code>{group.Code}</code>
        <span>in {Count(group.Documents, "document")}</span></summary>
        {(group.Rules.Count == 0 ? Html($"{ByMessage(group.Examples)}") : Rules(group))}
        </details>
        """;

    private static IEnumerable<Markup> ByMessage(IEnumerable<PlacedFinding> findings) =>
        from finding in findings
        group Html($"<li>{Place(finding)}</li>") by finding.Message into places
        select Html($"""<p class="message">{places.Key}</p><ul class="places">{places}</ul>""");

    private static Markup Rules(FindingGroup group)
    {
        var rows = group.Rules.Select(rule => Html($"""
            <tr><td><code>{rule.Rule}</code><p>{rule.Example.Message}</p><p class="places">{Place(rule.Example)}</p></td>
            <td>{rule.Count}</td></tr>
            """));
        var others = group.Count - group.Rules.Sum(rule => rule.Count);
        return $"""
            <table class="list">
            <thead><tr><th>Rule, with its first change</th><th>Changes</th></tr></thead>
            <tbody>{rows}{(others == 0 ? Empty : Html($"<tr><td>Other rules</td><td>{others}</td></tr>"))}</tbody>
            </table>
            """;
    }

    private static Markup Place(PlacedFinding finding)
    {
        string[] details = [finding.Field, finding.Line > 0 ? $"line {Number(finding.Line)}" : "", finding.Path ?? ""];
        return $"<bdi>{finding.Document}</bdi> <span>{string.Join(" · ", details.Where(detail => detail.Length > 0))}</span>";
    }

    private static Markup NotSearched(MigrationReport report) => $"""
        <section id="not-searched">
        <h2>Not searched <small>{Share(report.NotSearched.Count, report.Totals.NotSearched)}</small></h2>
        <p class="message">These files are in no format that Unembed reads, and stay as they are.</p>
        <ul class="places">{report.NotSearched.Select(name => Html($"<li>{name}</li>"))}</ul>
        </section>
        """;

    private static string Share(long shown, long total) => shown < total ? $"the first {shown} of {Number(total)}" : Number(total);
}
