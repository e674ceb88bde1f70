using System.Globalization;

namespace Unembed.Containers.Json;

/// <summary>An array or object that is being read one member at a time.</summary>
/// <param name="path">The path to it from the root.</param>
/// <param name="isArray">False for an object.</param>
/// <param name="holdsDocuments">Whether members without an id count as documents.</param>
internal sealed class JsonEnvelope(string[] path, bool isArray, bool holdsDocuments)
{
    public string[] Path => path;

    public bool IsArray => isArray;

    public bool HoldsDocuments => holdsDocuments;

    public byte Closer => (byte)(isArray ? ']' : '}');

    public JsonExpectation Expects { get; set; }

    /// <summary>The index of an array's current item.</summary>
    public long Index { get; set; } = -1;

    /// <summary>The key of an object's current member.</summary>
    public string? Key { get; set; }

    /// <summary>The name that phpMyAdmin gives before a table's rows.</summary>
    public string? Table { get; set; }

    public string[] MemberPath =>
        (isArray ? Index.ToString(CultureInfo.InvariantCulture) : Key) is { } key ? [.. path, key] : path;
}

internal enum JsonExpectation
{
    MemberOrEnd,
    Member,
    Colon,
    Value,
    CommaOrEnd,

    /// <summary>After a malformed member, whose comma may or may not have gone with it.</summary>
    Anything,
}
