using System.Text.Json;
using Unembed.Pipeline.Http;
using Unembed.Pipeline.Settings;

namespace Unembed.Pipeline.Endpoints;

/// <summary>The webhook's JSON: <c>{id, html}</c> or <c>{id, fields: {name: html}}</c>. The HTML stays UTF-8, and is copied only to unescape it.</summary>
/// <param name="Id">The document's name, if it was given one.</param>
/// <param name="HasFields">Whether it has the second form. In the first there is one field, with an empty name.</param>
/// <param name="Fields">The HTML by field name, in order; <see langword="null"/> where the JSON has null.</param>
internal sealed record SanitizeRequest(string? Id, bool HasFields, OrderedDictionary<string, ReadOnlyMemory<byte>?> Fields)
{
    private const string Shape = """Send {"html": "…"} or {"fields": {"name": "…"}}, with an optional "id".""";

    public static SanitizeRequest Of(ReadOnlyMemory<byte>? html) => new(null, HasFields: false, new() { [""] = html });

    /// <param name="json">Well-formed JSON.</param>
    /// <param name="maxFields">The limit on fields.</param>
    /// <exception cref="ProblemException">It has neither form.</exception>
    public static SanitizeRequest Parse(ReadOnlyMemory<byte> json, int maxFields)
    {
        try
        {
            return Read(json, maxFields);
        }
        catch (InvalidOperationException)
        {
            throw ProblemException.BadRequest(@"A JSON string has half of a surrogate pair, such as \ud83d alone, which is not text.");
        }
    }

    private static SanitizeRequest Read(ReadOnlyMemory<byte> json, int maxFields)
    {
        var reader = new Utf8JsonReader(json.Span, JsonText.AnyDepth);
        reader.Read();
        Expect(reader.TokenType == JsonTokenType.StartObject, "The body is not a JSON object.");

        string? id = null;
        SanitizeRequest? request = null;
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var member = reader.GetString();
            reader.Read();
            switch (member)
            {
                case not null when reader.TokenType == JsonTokenType.Null:
                    break;
                case "id":
                    Expect(reader.TokenType is JsonTokenType.String or JsonTokenType.Number, "The id is neither a string nor a number.");
                    id = reader.TokenType == JsonTokenType.String ? reader.GetString() : System.Text.Encoding.UTF8.GetString(reader.ValueSpan);
                    break;
                case "html" or "fields":
                    Expect(request is null, "The body has more than one of html and fields.");
                    request = member == "html"
                        ? Of(ReadHtml(ref reader, json, member))
                        : new SanitizeRequest(null, HasFields: true, ReadFields(ref reader, json, maxFields));
                    break;
                case "policy" or "baseUrl" or "types" or "minBytes" or "skip" or "svg" or "entityAttributes":
                    // Passing over these would silently give another result than was asked for.
                    throw ProblemException.BadRequest($"Give {member} in the query, not in the body.");
                default:
                    reader.Skip();
                    break;
            }
        }

        Expect(request is not null, "The body has neither html nor fields.");
        return request! with { Id = id is "" ? null : id };
    }

    private static OrderedDictionary<string, ReadOnlyMemory<byte>?> ReadFields(ref Utf8JsonReader reader, ReadOnlyMemory<byte> json, int maxFields)
    {
        Expect(reader.TokenType == JsonTokenType.StartObject, "The value of fields is not an object.");
        var fields = new OrderedDictionary<string, ReadOnlyMemory<byte>?>();
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            if (fields.Count == maxFields)
            {
                throw new LimitExceededException(nameof(RequestLimits.MaxFields), $"The request has more fields than MaxFields, {maxFields:N0}.");
            }

            var name = reader.GetString()!;
            reader.Read();
            Expect(fields.TryAdd(name, ReadHtml(ref reader, json, name)), $"The field '{name}' is given twice.");
        }

        return fields;
    }

    private static ReadOnlyMemory<byte>? ReadHtml(ref Utf8JsonReader reader, ReadOnlyMemory<byte> json, string name)
    {
        if (reader.TokenType == JsonTokenType.Null)
        {
            return null;
        }

        Expect(reader.TokenType == JsonTokenType.String, $"The value of '{name}' is not a string.");
        if (!reader.ValueIsEscaped)
        {
            return json.Slice((int)reader.TokenStartIndex + 1, reader.ValueSpan.Length);
        }

        var html = GC.AllocateUninitializedArray<byte>(reader.ValueSpan.Length);
        return html.AsMemory(0, reader.CopyString(html));
    }

    private static void Expect(bool holds, string fault)
    {
        if (!holds)
        {
            throw ProblemException.BadRequest($"{fault} {Shape}");
        }
    }
}
