namespace Unembed.Scale;

/// <summary>What the environment says to measure.</summary>
internal static class Settings
{
    /// <summary>The installed tool.</summary>
    public static string Tool { get; } = Read("UNEMBED_TOOL") ?? "unembed";

    /// <summary>An earlier release, as one more peer.</summary>
    public static string? EarlierTool { get; } = Read("UNEMBED_EARLIER_TOOL");

    public static string? GoSearchReplace { get; } = Read("GO_SEARCH_REPLACE");

    public static string Python { get; } = Read("PYTHON") ?? "python3";

    /// <summary>Where generated inputs are kept between runs.</summary>
    public static string Inputs { get; } = Read("UNEMBED_INPUTS") ?? Path.Combine(Path.GetTempPath(), "unembed-inputs");

    private static string? Read(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
