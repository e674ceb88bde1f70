using System.Text;
using System.Text.RegularExpressions;
using Unembed.Verification.Dumps;
using Unembed.Verification.Syntaxes;

namespace Unembed.Verification.Scripts;

/// <summary>Proves that a dump's patch makes the source's rows into the content's, and its undo the reverse.</summary>
/// <param name="source">The dump's path.</param>
/// <param name="content">The path of what the migration made of it.</param>
/// <param name="excused">How many rows the findings say that the patch lacks, given a table's label.</param>
/// <param name="cancellation">Stops the reading.</param>
internal sealed partial class PatchCheck(
    string source, string content, Func<string, long> excused, CancellationToken cancellation)
{
    private readonly ExportText form = ExportText.Of(source);

    /// <summary>Gives the first thing that is wrong with each script.</summary>
    /// <param name="format">The dump's format, which may name its engine.</param>
    /// <param name="scripts">Each script's path, and whether it is the undo.</param>
    public Difference?[] Run(string? format, IReadOnlyList<(string Path, bool IsUndo)> scripts)
    {
        var named = EngineNamedBy(format)
            ?? scripts.Select(script => ScriptFile.EngineOf(script.Path)).FirstOrDefault(engine => engine is not null);
        if (named is { } certain)
        {
            return Run(certain, scripts);
        }

        // Scripts with no rows are right if in some reading of the dump all that changed is excused.
        var results = Enum.GetValues<Engine>().Select(engine => Run(engine, scripts));
        return results.FirstOrDefault(result => result.All(difference => difference is null)) ?? results.First();
    }

    [GeneratedRegex(
        @"^(-- (?<mysql>MySQL dump|MariaDB dump|phpMyAdmin)|-- (?<postgres>PostgreSQL database)"
            + "|(?<sqlite>PRAGMA foreign_keys)|INSERT|COPY|CREATE)",
        RegexOptions.Multiline)]
    private static partial Regex FirstSign();

    private Engine? EngineNamedBy(string? format)
    {
        if (Enum.TryParse<Engine>(format, ignoreCase: true, out var engine))
        {
            return engine;
        }

        using var text = form.Open(source, cancellation);
        text.PassMark();
        var sign = FirstSign().Match(Encoding.Latin1.GetString(text.Peek(ExportSyntaxes.HeadSize).Span));
        var name = sign.Groups.Values.Skip(2).FirstOrDefault(group => group.Success)?.Name;
        return name is null ? null : Enum.Parse<Engine>(name, ignoreCase: true);
    }

    private Difference?[] Run(Engine engine, IReadOnlyList<(string Path, bool IsUndo)> paths)
    {
        var scripts = new List<Script>();
        try
        {
            foreach (var (path, isUndo) in paths)
            {
                scripts.Add(new Script(new ScriptFile(path, isUndo, cancellation), engine));
            }

            scripts.ForEach(script => script.Try(check => check.Start()));
            CheckRows(engine, scripts);
        }
        catch (FormatException error)
        {
            var fault = new Difference(null, $"It could not be checked. {error.Message}");
            scripts.ForEach(script => script.Fault ??= fault);
        }
        finally
        {
            scripts.ForEach(script => script.File.Dispose());
        }

        return [.. scripts.Select(script => script.Fault)];
    }

    /// <summary>A dump can give its keys after its rows, so it is read twice.</summary>
    private DumpTables ReadTables(Engine engine)
    {
        var tables = new DumpTables(engine);
        using TextWindow before = form.Open(source, cancellation), after = form.Open(content, cancellation);
        _ = new DumpPair(before, after, engine, tables).ChangedRows().Count();
        return tables;
    }

    private void CheckRows(Engine engine, List<Script> scripts)
    {
        var tables = ReadTables(engine);
        using TextWindow before = form.Open(source, cancellation), after = form.Open(content, cancellation);
        var pair = new DumpPair(before, after, engine);
        var leftOut = new Dictionary<string, long>();
        var largest = 0L;
        foreach (var changed in pair.ChangedRows().TakeWhile(_ => scripts.Exists(script => script.Fault is null)))
        {
            var label = changed.Target.Table.Label;
            var row = Define(changed, tables, ref largest);
            var mayBeLeftOut = leftOut.GetValueOrDefault(label) < excused(label);
            if (row is { Cells: [] })
            {
                continue;
            }

            if (mayBeLeftOut && (row is null || !scripts.Exists(script => script.IsAt(row))))
            {
                leftOut[label] = leftOut.GetValueOrDefault(label) + 1;
                continue;
            }

            foreach (var script in scripts)
            {
                script.Try(
                    check => check.Expect(row ?? throw script.File.Fault(
                        "It cannot set a row whose columns the dump does not define, and no finding says so.")),
                    () => $" The row is in '{label}', at line {pair.Line} of the dump.");
            }
        }

        scripts.ForEach(script => script.Try(check => check.ExpectEnd(largest)));
    }

    /// <summary>Text in a code page is sent as UTF-8, in which a character takes up to three bytes.</summary>
    private static long SizeAsSent(Literal value, string charset)
    {
        var isConverted = value.Kind == LiteralKind.Text
            && charset is not ("" or "binary")
            && !charset.StartsWith("utf8", StringComparison.Ordinal);
        return value.Bytes.Length + (isConverted ? 2L * value.Bytes.Count(next => next >= 0x80) : 0);
    }

    /// <returns><see langword="null"/> for a row that no update could set.</returns>
    private static DueRow? Define(ChangedRow row, DumpTables tables, ref long largest)
    {
        var table = tables.Find(row.Target.Table, row.Offset);
        var columns = table?.ColumnsOf(row.Target.Names, row.Source.Cells.Count);
        var session = row.Source.Session;
        var cells = new List<ChangedCell>();
        var isDefined = true;
        foreach (var index in row.ChangedCells)
        {
            var before = row.Source.ValueAt(index);
            largest = Math.Max(largest, before is null ? 0 : SizeAsSent(before, session.Charset));
            if (columns?[index] is not { } column || before is null || row.Content.ValueAt(index) is not { } after)
            {
                isDefined = false;
            }
            else if (!column.IsGenerated)
            {
                cells.Add(new ChangedCell(column, before, after));
            }
        }

        var database = tables.HasManyDatabases ? row.Target.Table.Database : "";
        var settings = new RowSettings(database, session.Charset, session.TimeZone);
        return isDefined && table is not null
            ? new DueRow(table, columns!, row.Source, [.. cells], settings) { Name = row.Target.Table }
            : null;
    }

    /// <summary>A script is followed up to its first fault, whatever becomes of the other.</summary>
    private sealed class Script(ScriptFile file, Engine engine)
    {
        private readonly ScriptCheck check = new(file, engine);

        public ScriptFile File => file;

        public Difference? Fault { get; set; }

        public bool IsAt(DueRow row) => Fault is null && check.IsAt(row);

        public void Try(Action<ScriptCheck> step, Func<string>? context = null)
        {
            try
            {
                if (Fault is null)
                {
                    step(check);
                }
            }
            catch (ScriptException error)
            {
                Fault = new Difference(error.Place, error.Message + context?.Invoke());
            }
        }
    }
}
