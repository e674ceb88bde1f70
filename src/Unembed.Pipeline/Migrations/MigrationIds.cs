using System.Text.RegularExpressions;

namespace Unembed.Pipeline.Migrations;

/// <summary>An id names an orchestration, a folder of blobs and a URL, so it keeps to what is plain in all three.</summary>
internal static partial class MigrationIds
{
    public const string Rule = "An id has up to 64 ASCII letters, digits, dots, hyphens and underscores, and begins and ends with a letter or digit.";

    /// <summary>An id that sorts by time.</summary>
    public static string New() => FormattableString.Invariant($"{DateTime.UtcNow:yyyyMMdd-HHmmss}-{Random.Shared.Next(1 << 24):x6}");

    public static string NewToken() => Guid.NewGuid().ToString("N")[..8];

    /// <summary>Where the command uploads to: apart from the operators' own exports, which are never touched.</summary>
    public static string UploadPrefix(string id) => $"uploads/{id}/";

    public static bool IsValid(string id) => Pattern().IsMatch(id);

    public static string OrderName(string id) => $"{id}.json";

    [GeneratedRegex(@"\A[A-Za-z0-9]([A-Za-z0-9._-]{0,62}[A-Za-z0-9])?\z")]
    private static partial Regex Pattern();
}
