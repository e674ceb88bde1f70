namespace Unembed.Folders;

/// <summary>Questions about paths whose answers depend on links and on the file system.</summary>
internal static class DiskPaths
{
    private const int MaxLinks = 40;

    private static readonly EnumerationOptions Everything = new() { AttributesToSkip = 0, IgnoreInaccessible = false };

    private static StringComparison Comparison => OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;

    /// <summary>Whether one full path is another, or lies below it.</summary>
    public static bool IsWithin(string path, string folder) => AsFolder(path).StartsWith(AsFolder(folder), Comparison);

    /// <summary>The full path with every link in it followed. Its last parts need not exist.</summary>
    public static string Resolve(string path) => Resolve(path, MaxLinks);

    /// <summary>The file that a path leads to; null if there is none.</summary>
    public static FileInfo? TargetOf(string path)
    {
        var file = new FileInfo(path);
        var target = file.Exists && file.Attributes.HasFlag(FileAttributes.ReparsePoint) ? new FileInfo(Resolve(path)) : file;
        return target.Exists ? target : null;
    }

    /// <summary>The relative names of all files below a folder, hidden ones too. Links are followed, but not round in a circle.</summary>
    public static IEnumerable<string> FilesUnder(string root) => Walk(root).Where(found => found.Item is FileInfo).Select(found => found.Name);

    /// <summary>The paths of all files and folders below a folder.</summary>
    public static IEnumerable<string> EverythingUnder(string root) => Walk(root).Select(found => found.Item.FullName);

    /// <summary>The other places that reading a folder leads to.</summary>
    public static IEnumerable<string> LinkTargetsUnder(string root) =>
        Walk(root).Where(found => found.Item.Attributes.HasFlag(FileAttributes.ReparsePoint)).Select(found => Resolve(found.Item.FullName));

    private static IEnumerable<(string Name, FileSystemInfo Item)> Walk(string root) => Directory.Exists(root) ? Walk(root, "", [Resolve(root)]) : [];

    private static IEnumerable<(string Name, FileSystemInfo Item)> Walk(string folder, string prefix, string[] ancestors) =>
        new DirectoryInfo(folder).EnumerateFileSystemInfos("*", Everything).Select(Reachable).SelectMany(item =>
            item is FileInfo ? [(prefix + item.Name, item)]
            : Resolve(item.FullName) is var real && !ancestors.Any(ancestor => IsWithin(ancestor, real))
                ? Walk(item.FullName, $"{prefix}{item.Name}/", [.. ancestors, real]).Prepend((prefix + item.Name, item))
            : []);

    /// <summary>.NET lists a name that is not UTF-8 with U+FFFD in it, and cannot open it. Several such names can even become one.</summary>
    private static FileSystemInfo Reachable(FileSystemInfo item) => item.Name.Contains('\uFFFD') && !Path.Exists(item.FullName)
        ? throw new IOException($"The name of {item.FullName} is not in UTF-8, so it cannot be opened. Rename it; convmv can do a whole folder.")
        : item;

    private static string Resolve(string path, int linksLeft)
    {
        var full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(full) is not { } parent)
        {
            return full;
        }

        var folder = Resolve(parent, linksLeft);
        var real = Path.Combine(folder, Path.GetFileName(full));
        return linksLeft > 0 && new FileInfo(real).LinkTarget is { } target ? Resolve(Path.Combine(folder, target), linksLeft - 1) : real;
    }

    private static string AsFolder(string path) => Path.EndsInDirectorySeparator(path) ? path : path + Path.DirectorySeparatorChar;
}
