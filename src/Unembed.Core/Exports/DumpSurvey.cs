using Unembed.Containers.Sql;
using Unembed.Containers.Sql.Patches;
using Unembed.Containers.Sql.Schema;
using Unembed.Containers.Streams;
using Unembed.Rows;

namespace Unembed.Exports;

/// <summary>What the rewriting of a slice may need of the dump as a whole.</summary>
/// <param name="Survey">Gives its tables.</param>
/// <param name="Changes">Hears of each row that changes, where there is to be a patch.</param>
internal sealed record DumpContext(Func<CancellationToken, Task<DumpSchema>> Survey, DumpChanges? Changes = null);

/// <summary>Reads a whole dump for what it says of its tables, and passes over the rows.</summary>
/// <remarks>
/// pg_dump, phpMyAdmin and sqlite3 give keys after the rows. By then it would be too late to leave a value as it was.
/// </remarks>
internal static class DumpSurvey
{
    /// <param name="dump">The dump from its start, as it is stored. It stays open.</param>
    /// <param name="given">The format that was named for it, if any.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public static async Task<DumpSchema> ReadAsync(Stream dump, Format? given, CancellationToken cancellation)
    {
        var schema = new SchemaBuilder(SqlDialect.Unknown);
        try
        {
            var hints = new TextHints(KnownForm: null, HasOwnEncoding: false);
            using var text = await ExportInput.OpenAsync(new PeekableStream(dump), hints, cancellation);
            using var window = ExportWindow.ForFraming(text, new ExportPosition(Offset: 0, Line: 1));
            var layout = await ExportLayout.DetectAsync(given ?? Formats.Named("sql"), text.Form, window, cancellation);
            var dialect = Formats.Named(layout.Format).Dialect!.Value;
            schema = new SchemaBuilder(dialect);
            window.NewLine = (byte)layout.NewLine;
            var framer = new DumpFramer(window, DumpState.Start(dialect), isLastSlice: true) { Schema = schema };
            while (await framer.ReadAsync(cancellation) is { } frame)
            {
                window.Pass(frame.Length);
                framer.Skip(filter: null, end: long.MaxValue);
            }
        }
        catch (DamagedExportException)
        {
            // The rewriting meets the same damage, and reports it.
        }

        return schema.Build();
    }
}
