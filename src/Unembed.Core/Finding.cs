using System.Text.Json.Serialization;

namespace Unembed;

/// <summary>Something an owner of the content should know: an image left or repaired, a limit met, a change made by a policy.</summary>
/// <param name="Code">A stable name for the kind of finding, such as <c>truncated</c>.</param>
/// <param name="Message">The cause and what to do about it. It never quotes a payload.</param>
/// <param name="Path">The XPath of the element concerned, where there is one.</param>
/// <param name="Line">The line in the document, counted from 1.</param>
public sealed record Finding(string Code, string Message, string? Path, long Line)
{
    /// <summary>The policy rule that caused a change; <see langword="null"/> for every other finding.</summary>
    public string? Rule { get; init; }

    /// <summary>The length of the base64 that stays embedded for this reason; <see langword="null"/> where none does.</summary>
    public long? Bytes { get; init; }

    /// <summary>
    /// What stays, where a report tells that apart within a code: the extension of a type that an option would
    /// extract; <c>script</c>, <c>style</c> or <c>html</c>; or <c>file</c>, for an export of no known format.
    /// </summary>
    [JsonInclude]
    internal string? Kind { get; init; }
}
