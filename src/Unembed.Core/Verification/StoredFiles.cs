using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Unembed.Folders;
using Unembed.Media;
using Unembed.Media.Attachments;
using Unembed.Verification.Values;

namespace Unembed.Verification;

/// <summary>A migration's <c>files</c> folder. Its members may be called from several threads at once.</summary>
internal sealed partial class StoredFiles(string folder)
{
    private const int UuidLength = 36;
    private const string NamePattern =
        @"[0-9a-f]{8}-[0-9a-f]{4}-8[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}\.[a-z0-9]{3,5}";

    /// <summary>Each file's hash and size, once it is known to deserve its name.</summary>
    private readonly ConcurrentDictionary<string, (string Sha256, long Size)> sound = new();
    private readonly ConcurrentDictionary<string, bool> used = new();

    /// <summary>
    /// What is named like an extracted file. The folder may hold others too, such as a file manager's.
    /// </summary>
    public IReadOnlySet<string> Names { get; } = DiskPaths.FilesUnder(folder).Where(name => Split(name) is ("", _))
        .ToHashSet();

    /// <summary>The files that some content refers to.</summary>
    public ICollection<string> Used => used.Keys;

    /// <summary>Divides a URL that ends in a file's name.</summary>
    public static (string BaseUrl, string Name)? Split(string url) =>
        LastName().Match(url) is { Success: true } name ? (url[..name.Index], name.Value) : null;

    /// <summary>
    /// Requires each file that the output names. A name that the input had is that of an earlier migration's file.
    /// </summary>
    public Outcome CheckReferences(Texts texts)
    {
        foreach (Match name in AnyName().Matches(Encoding.Latin1.GetString(texts.Output.Span)))
        {
            if (!Use(name.Value) && texts.Input.Span.IndexOf(Encoding.Latin1.GetBytes(name.Value)) < 0)
            {
                return new Fault(
                    new Positions(0, name.Index), _ => $"The file {name.Value} is missing.", IsCertain: true);
            }
        }

        return Outcome.NoChanges;
    }

    public Stream? TryOpen(string name) => Use(name) ? ExportText.OpenStored(Path.Combine(folder, name)) : null;

    /// <returns>Why a file's name does not follow from its bytes; <see langword="null"/> if it does.</returns>
    public Difference? Check(string name)
    {
        using var file = ExportText.OpenStored(Path.Combine(folder, name));
        var hash = Convert.ToHexStringLower(SHA256.HashData(file));
        var variant = "89ab"[Convert.ToInt32(hash[16..17], 16) % 4];
        if (name[..UuidLength] != $"{hash[..8]}-{hash[8..12]}-8{hash[13..16]}-{variant}{hash[17..20]}-{hash[20..32]}")
        {
            return new Difference(null, "Its bytes are not those that its name was made from.");
        }

        if (ExtensionOf(file) != name[(UuidLength + 1)..])
        {
            return new Difference(null, "Its extension is not that of its bytes.");
        }

        sound[name] = (hash, file.Length);
        return null;
    }

    /// <summary>Holds the lines of <c>files.jsonl</c> against the files, which must have been checked.</summary>
    public IEnumerable<Difference> CheckRecords(IEnumerable<string> lines)
    {
        HashSet<string> unrecorded = [.. Used];
        foreach (var (index, line) in lines.Index().Where(line => !string.IsNullOrWhiteSpace(line.Item)))
        {
            var record = Parse(line);
            unrecorded.Remove(record?.Filename ?? "");
            var fault = record switch
            {
                not { Filename: not null, Uuid: not null } => "This is no file record.",
                _ when !Names.Contains(record.Filename) => $"The file {record.Filename} is missing.",
                _ when sound.TryGetValue(record.Filename, out var file)
                    && (file != (record.Sha256, record.Filesize) || record.Uuid != record.Filename[..UuidLength]) =>
                    $"The UUID, hash or size is not that of {record.Filename}.",
                _ => null,
            };
            if (fault is not null)
            {
                yield return new Difference(new Place(index + 1, 1), fault);
            }
        }

        foreach (var name in unrecorded.Order(StringComparer.Ordinal))
        {
            yield return new Difference(null, $"The file {name} has no record.");
        }
    }

    /// <summary>
    /// An image shows its type in its first bytes. A document may not, nor an SVG that opens with a comment.
    /// </summary>
    private static string ExtensionOf(Stream file) =>
        ImageReader.Read(Start(file, 4096))?.Type.Extension
        ?? AttachmentReader.Read(Start(file, Array.MaxLength))?.Type.Extension
        ?? "svg";

    private static byte[] Start(Stream file, int length)
    {
        var bytes = new byte[Math.Min(file.Length, length)];
        file.Position = 0;
        file.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>Notes that content refers to a file.</summary>
    /// <returns>Whether the file exists.</returns>
    private bool Use(string name) => Names.Contains(name) && (used[name] = true);

    private static Record? Parse(string line)
    {
        try
        {
            return JsonSerializer.Deserialize<Record>(line, JsonSerializerOptions.Web);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    [GeneratedRegex(NamePattern)]
    private static partial Regex AnyName();

    [GeneratedRegex(NamePattern + @"\z")]
    private static partial Regex LastName();

    private sealed record Record(string? Uuid, string? Filename, string? Sha256, long Filesize);
}
