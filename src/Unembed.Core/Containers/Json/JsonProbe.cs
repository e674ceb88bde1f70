using System.Text.Json;
using Unembed.Fields;
using Unembed.Layers;
using Unembed.Layers.Json;
using Unembed.Text;

namespace Unembed.Containers.Json;

internal enum JsonShape
{
    /// <summary>More of the value must be read to tell.</summary>
    Unknown,
    Record,

    /// <summary>An array or object whose members are read one at a time.</summary>
    Envelope,
    Malformed,
    TooLarge,
}

/// <summary>Looks ahead through a JSON value, to tell a record from an envelope around records.</summary>
/// <remarks>
/// An envelope shows by its shape: it has a list of objects, and no id, markup or signature of its own. Failing that
/// it shows by its size, as many small parts that together are too much to hold.
/// </remarks>
internal struct JsonProbe(bool isItem, int limit)
{
    /// <summary>How long to wait for an id that follows a list.</summary>
    private const int ShapeBytes = 1024 * 1024;

    private const int SizeBytes = 16 * 1024 * 1024;
    private const int ManyParts = 16;

    private bool hasMarkup;
    private bool hasList;
    private bool isData;
    private bool isAtSignature;
    private bool isSigned;
    private long longestToken;

    // The outermost array that the reader is in, if any.
    private int arrayDepth;
    private long arrayStart;
    private int arrayObjects;
    private bool arrayIsField;

    public bool HasId { get; private set; }

    /// <summary>
    /// Whether it is an envelope only by its size, so that its members are likely to be records whatever they hold.
    /// </summary>
    public bool IsCrowded { get; private set; }

    /// <summary>The length of a record, or of the good part of a malformed one.</summary>
    public int Length { get; private set; }

    /// <summary>What is wrong with a malformed value.</summary>
    public string? Fault { get; private set; }

    private readonly bool HasEnvelopeShape => hasList && !HasId && !hasMarkup && !isSigned;

    /// <param name="text">The value's beginning, and perhaps more.</param>
    /// <param name="isAtEnd">Whether the export ends with the text.</param>
    public JsonShape Run(ReadOnlySpan<byte> text, bool isAtEnd)
    {
        if (text[0] == '[' && !isItem)
        {
            return JsonShape.Envelope;
        }

        var isPastLimit = text.Length > limit;
        text = isPastLimit ? text[..(limit + 1)] : text;
        var tokens = new JsonTokens(text, isAtEnd && !isPastLimit);
        if (Read(ref tokens, text[0] == '[') is { } shape)
        {
            return shape;
        }

        if (tokens.Fault is not null)
        {
            Fault = tokens.Fault;
            return HasEnvelopeShape ? JsonShape.Envelope : JsonShape.Malformed;
        }

        IsCrowded = isPastLimit && !HasId && text.Length > ManyParts * Math.Max(longestToken, text.Length - Length);
        return IsCrowded || (HasEnvelopeShape && (isPastLimit || text.Length > ShapeBytes)) ? JsonShape.Envelope
            : isPastLimit ? JsonShape.TooLarge
            : JsonShape.Unknown;
    }

    private JsonShape? Read(ref JsonTokens tokens, bool isArray)
    {
        for (var previous = JsonTokenType.None; tokens.Read(); previous = tokens.Type)
        {
            Length = tokens.Consumed;
            if (HasEnvelopeShape && Length > ShapeBytes)
            {
                return JsonShape.Envelope;
            }

            // An item that is an array is a row of values, unless it begins with an object or another array.
            var opens = tokens.Type is JsonTokenType.StartObject or JsonTokenType.StartArray;
            if (isArray && opens && tokens.Depth == 1 && previous == JsonTokenType.StartArray)
            {
                return JsonShape.Envelope;
            }

            if (tokens.Depth == 0 && !opens)
            {
                return HasEnvelopeShape ? JsonShape.Envelope : Length > limit ? JsonShape.TooLarge : JsonShape.Record;
            }

            Note(ref tokens, previous);
            var isLongList = arrayObjects > 2 && !arrayIsField && Length - arrayStart > SizeBytes;
            if (isLongList || (Length > SizeBytes && Length > ManyParts * longestToken))
            {
                IsCrowded = !hasList;
                return JsonShape.Envelope;
            }
        }

        return null;
    }

    private void Note(ref JsonTokens tokens, JsonTokenType previous)
    {
        var depth = tokens.Depth;
        longestToken = Math.Max(longestToken, tokens.Value.Length);
        switch (tokens.Type)
        {
            case JsonTokenType.PropertyName when depth == 1:
                HasId = HasId || RecordIdentity.IsIdKey(tokens.Value);
                isData = tokens.Value.SequenceEqual("data"u8);
                isAtSignature = !HasId && Claim.NamesSignature(tokens.Value);
                break;
            case JsonTokenType.PropertyName when arrayObjects == 1
                && depth == arrayDepth + 2
                && previous == JsonTokenType.StartObject:
                // Drupal's REST wraps every field in a list.
                // An item of a list is an envelope only around "data", as phpMyAdmin's tables are.
                arrayIsField = tokens.Value.SequenceEqual("value"u8) || tokens.Value.SequenceEqual("target_id"u8);
                hasList |= !arrayIsField && (!isItem || isData);
                break;
            case JsonTokenType.String when depth == 1 && !HasId:
                hasMarkup = hasMarkup || tokens.Value.Contains((byte)'<') || tokens.Value.IndexOf("\\u003"u8) >= 0;
                isSigned |= isAtSignature && Claim.MayBe(tokens.Value) && tokens.Value.Length >= Digests.Shortest;
                break;
            case JsonTokenType.String when isAtSignature && !isSigned:
                isSigned = Claim.MayBe(tokens.Value)
                    && (Digests.Ends(tokens.Value) || Digests.IsArmoured(tokens.Value));
                break;
            case JsonTokenType.Number when isAtSignature && arrayDepth > 0 && arrayDepth == depth - 1:
                // The signature is an array of bytes.
                isSigned = true;
                break;
            case JsonTokenType.StartArray when arrayDepth == 0 && depth > 0:
                (arrayDepth, arrayStart) = (depth, Length);
                break;
            case JsonTokenType.EndArray when depth == arrayDepth:
                hasList |= isData && depth == 1 && previous == JsonTokenType.StartArray;
                (arrayDepth, arrayObjects) = (0, 0);
                break;
            case JsonTokenType.StartObject when arrayDepth > 0 && depth == arrayDepth + 1:
                arrayObjects++;
                break;
            case JsonTokenType.StartObject when depth == 1:
                hasList |= isData && !isItem;
                break;
        }
    }
}
