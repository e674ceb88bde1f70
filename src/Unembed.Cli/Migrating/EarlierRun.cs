using System.Globalization;
using System.Text.Json;
using Unembed.Folders;
using Unembed.Migrations;

namespace Unembed.Cli.Migrating;

/// <summary>A numbered folder below <c>OUT/earlier</c>, with what one run left in <c>OUT</c>.</summary>
/// <param name="Folder">Its path.</param>
/// <param name="Number">A later run has a higher one.</param>
internal sealed record EarlierRun(string Folder, int Number)
{
    /// <summary>Marks the folder as ours, and gives the version of its layout.</summary>
    public const string Mark = "run.json";

    /// <summary>The mark's name until all of the run's files have arrived.</summary>
    public const string MovingMark = "moving.json";

    public bool IsMoving => File.Exists(PathOf(MovingMark));

    /// <summary>The runs in an output folder, the newest first.</summary>
    public static List<EarlierRun> In(string output) =>
        [.. Numbered(output).Where(run => run.IsMoving || File.Exists(run.PathOf(Mark)))];

    /// <summary>Adds an empty one, which is moving. It appears together with its mark.</summary>
    public static EarlierRun Add(string output, string scratch)
    {
        var number = 1 + (Numbered(output).FirstOrDefault()?.Number ?? 0);
        var parent = Path.Combine(output, OutputNames.Earlier);
        var run = new EarlierRun(Path.Combine(parent, number.ToString(CultureInfo.InvariantCulture)), number);

        var staged = Directory.CreateDirectory(Path.Combine(scratch, "earlier")).FullName;
        File.WriteAllText(Path.Combine(staged, MovingMark), $"{{\"formatVersion\":{StoredJson.FormatVersion}}}\n");
        Directory.CreateDirectory(parent);
        Directory.Move(staged, run.Folder);
        return run;
    }

    public string PathOf(string name) => Path.Combine(Folder, name);

    /// <summary>The relative names of its files, less the mark.</summary>
    public IEnumerable<string> Names() => DiskPaths.FilesUnder(Folder).Where(name => name is not (Mark or MovingMark));

    /// <summary>Moves a file here from the output folder. Nothing here is ever replaced.</summary>
    public void Take(string output, string name)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.Move(Path.Combine(output, name), PathOf(name), overwrite: false);
    }

    public void Seal() => File.Move(PathOf(MovingMark), PathOf(Mark), overwrite: true);

    /// <summary>False for a folder that a later Unembed wrote, whose files may mean something else.</summary>
    public bool HasKnownLayout()
    {
        try
        {
            var mark = JsonSerializer.Deserialize<Layout>(File.ReadAllBytes(PathOf(Mark)), StoredJson.Compact);
            return mark?.FormatVersion == StoredJson.FormatVersion;
        }
        catch (Exception error) when (error is JsonException or FileNotFoundException)
        {
            return false;
        }
    }

    private static IEnumerable<EarlierRun> Numbered(string output)
    {
        var parent = Path.Combine(output, OutputNames.Earlier);
        var entries = Directory.Exists(parent) ? Directory.GetFileSystemEntries(parent) : [];
        return entries.Select(path => new EarlierRun(path, NumberOf(path)))
            .Where(run => run.Number > 0)
            .OrderByDescending(run => run.Number);
    }

    private static int NumberOf(string path) =>
        int.TryParse(Path.GetFileName(path), NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? number
            : 0;

    private sealed record Layout(int FormatVersion);
}
