using System.Buffers;

namespace Unembed;

/// <summary>What stands before a file's name in rewritten content: a path such as <c>/files/</c>, or an http(s) URL.</summary>
/// <remarks>It holds nothing that would need escaping in an attribute, quoted or not, in <c>srcset</c>, in CSS or in a comment.</remarks>
public sealed record BaseUrl
{
    private static readonly SearchValues<char> Plain =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._~:/%@+!$?=");

    private readonly string value;

    private BaseUrl(string value) => this.value = value;

    /// <summary><c>/files/</c>.</summary>
    public static BaseUrl Default { get; } = new("/files/");

    /// <summary>Checks a base URL. One that ends in a folder's name gets its closing slash.</summary>
    /// <exception cref="FormatException">The text is empty, has a character that is unsafe in markup, or another scheme than http(s).</exception>
    public static BaseUrl Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        if (FaultIn(text) is { } fault)
        {
            throw new FormatException($"The base URL '{text}' {fault}. Give a path such as /files/, or an http(s) URL.");
        }

        return new BaseUrl(text.EndsWith('/') || text.Contains('?') ? text : text + "/");
    }

    /// <summary>The URL of the file with this name.</summary>
    public string For(string filename) => value + filename;

    /// <summary>The base URL as it is written into content.</summary>
    public override string ToString() => value;

    private static string? FaultIn(string text)
    {
        if (text.Length == 0)
        {
            return "is empty";
        }

        if (text.AsSpan().IndexOfAnyExcept(Plain) is >= 0 and var index)
        {
            return $"has the character U+{(int)text[index]:X4}, which must be percent-encoded";
        }

        var hasScheme = text.AsSpan().IndexOfAny(":/?") is >= 0 and var end && text[end] == ':';
        return hasScheme && !IsHttp(text) ? "is not a valid http(s) URL" : null;
    }

    private static bool IsHttp(string url) =>
        Uri.TryCreate(url, UriKind.Absolute, out var uri) && uri.Scheme is "http" or "https";
}
