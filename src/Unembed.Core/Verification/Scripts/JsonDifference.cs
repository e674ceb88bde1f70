using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace Unembed.Verification.Scripts;

/// <summary>The strings in which two JSON documents differ, where they differ in nothing else.</summary>
internal sealed class JsonDifference
{
    private static readonly JsonDocumentOptions Options = new() { MaxDepth = 128 };

    private readonly byte[] from;
    private readonly byte[] to;
    private readonly List<byte> restOfFrom = [];
    private readonly List<byte> restOfTo = [];
    private int readOfFrom;
    private int readOfTo;

    private JsonDifference(byte[] from, byte[] to)
    {
        this.from = from;
        this.to = to;
    }

    /// <summary>Each string, with its path as MySQL writes one.</summary>
    public List<(byte[] Path, byte[] From, byte[] To)> Strings { get; } = [];

    /// <summary>Either document, with those strings empty.</summary>
    public byte[] Rest => [.. restOfFrom];

    /// <returns><see langword="null"/> where replacing strings cannot make the one into the other.</returns>
    public static JsonDifference? Between(byte[] from, byte[] to)
    {
        var difference = new JsonDifference(from, to);
        try
        {
            using var before = JsonDocument.Parse(from, Options);
            using var after = JsonDocument.Parse(to, Options);
            difference.Compare(before.RootElement, after.RootElement, "$");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }

        difference.restOfFrom.AddRange(from.AsSpan(difference.readOfFrom));
        difference.restOfTo.AddRange(to.AsSpan(difference.readOfTo));
        return difference.Strings.Count > 0 && difference.restOfFrom.SequenceEqual(difference.restOfTo)
            ? difference
            : null;
    }

    /// <summary>Copies a document up to a string, and an empty string in its place.</summary>
    private static void Empty(JsonElement value, byte[] document, List<byte> rest, ref int read)
    {
        var written = JsonMarshal.GetRawUtf8Value(value);
        document.AsSpan().Overlaps(written, out var start);
        rest.AddRange(document.AsSpan(read..start));
        rest.AddRange("\"\""u8);
        read = start + written.Length;
    }

    private void Compare(JsonElement before, JsonElement after, string path)
    {
        if (JsonMarshal.GetRawUtf8Value(before).SequenceEqual(JsonMarshal.GetRawUtf8Value(after)))
        {
            return;
        }

        if (before.ValueKind == JsonValueKind.Object)
        {
            foreach (var (member, other) in before.EnumerateObject().Zip(after.EnumerateObject()))
            {
                var name = Encoding.UTF8.GetString(JsonMarshal.GetRawUtf8PropertyName(member));
                Compare(member.Value, other.Value, $"{path}.\"{name}\"");
            }
        }
        else if (before.ValueKind == JsonValueKind.Array)
        {
            foreach (var (index, (item, other)) in before.EnumerateArray().Zip(after.EnumerateArray()).Index())
            {
                Compare(item, other, $"{path}[{index}]");
            }
        }
        else if (before.GetString() is { } old && after.GetString() is { } next)
        {
            Strings.Add((Encoding.UTF8.GetBytes(path), Encoding.UTF8.GetBytes(old), Encoding.UTF8.GetBytes(next)));
            Empty(before, from, restOfFrom, ref readOfFrom);
            Empty(after, to, restOfTo, ref readOfTo);
        }
    }
}
