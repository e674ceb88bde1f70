using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text.Json;
using Unembed.Text;

namespace Unembed.Layers.Json;

/// <summary>Reads the tokens of one JSON value, and checks it against RFC 8259.</summary>
/// <remarks>
/// <see cref="Utf8JsonReader"/> goes byte by byte from a string's first escape on, and HTML in JSON is little else than
/// such strings. This gives the same tokens, but skips from one escape to the next, and does not throw.
/// </remarks>
/// <param name="json">The text.</param>
/// <param name="isWhole">False where more may follow, so that running out of text is no fault.</param>
internal ref struct JsonTokens(ReadOnlySpan<byte> json, bool isWhole = true)
{
    private const int End = -1;

    private static readonly SearchValues<byte> StringStops =
        SearchValues.Create([(byte)'"', (byte)'\\', .. Enumerable.Range(0, ' ').Select(control => (byte)control)]);

    private readonly ReadOnlySpan<byte> json = json;
    private Nesting isObject;
    private int open;
    private int position;

    public JsonTokenType Type { get; private set; }

    /// <summary>Where the token is; for a string or a key, without its quotes.</summary>
    public Range Range { get; private set; }

    public readonly ReadOnlySpan<byte> Value => json[Range];

    /// <summary>How many arrays and objects enclose the token.</summary>
    public readonly int Depth => Type is JsonTokenType.StartObject or JsonTokenType.StartArray ? open - 1 : open;

    /// <summary>The length of the tokens read so far.</summary>
    public int Consumed { get; private set; }

    /// <summary>
    /// Once reading has stopped: what is wrong and where, if anything, as the predicate of a sentence.
    /// </summary>
    public string? Fault { get; private set; }

    private readonly int Next => position < json.Length ? json[position] : End;

    public bool Read()
    {
        SkipWhiteSpace();
        var isComplete = open == 0 && Type != JsonTokenType.None;
        var type = isComplete ? JsonTokenType.None : ReadToken();
        if (type != JsonTokenType.None)
        {
            (Type, Consumed) = (type, position);
            return true;
        }

        if (Next != End || (isWhole && !isComplete))
        {
            Fault ??= JsonSyntax.FaultAt(json, position);
        }

        return false;
    }

    /// <summary>
    /// Gives <see cref="JsonTokenType.None"/> where it cannot go on, and stays at the byte that stopped it.
    /// </summary>
    private JsonTokenType ReadToken()
    {
        if (Type is JsonTokenType.None or JsonTokenType.PropertyName)
        {
            return ReadValue();
        }

        var inObject = isObject[open - 1];
        if (Take(inObject ? '}' : ']'))
        {
            (open, Range) = (open - 1, (position - 1)..position);
            return inObject ? JsonTokenType.EndObject : JsonTokenType.EndArray;
        }

        if (Type is not (JsonTokenType.StartObject or JsonTokenType.StartArray) && !Take(','))
        {
            return JsonTokenType.None;
        }

        SkipWhiteSpace();
        return !inObject ? ReadValue() : TakeKey() ? JsonTokenType.PropertyName : JsonTokenType.None;
    }

    private JsonTokenType ReadValue()
    {
        var start = position;
        var (type, isValid) = Next switch
        {
            '"' => (JsonTokenType.String, TakeString()),
            '{' => (JsonTokenType.StartObject, Open('{')),
            '[' => (JsonTokenType.StartArray, Open('[')),
            't' => (JsonTokenType.True, Take("true")),
            'f' => (JsonTokenType.False, Take("false")),
            'n' => (JsonTokenType.Null, Take("null")),
            _ => (JsonTokenType.Number, TakeNumber()),
        };
        Range = type == JsonTokenType.String ? Range : start..position;
        return isValid ? type : JsonTokenType.None;
    }

    private bool Open(char bracket)
    {
        if (open == JsonSyntax.MaxDepth)
        {
            Fault = JsonSyntax.TooDeep;
            return false;
        }

        isObject[open++] = bracket == '{';
        return Take(bracket);
    }

    private bool TakeKey()
    {
        if (!TakeString())
        {
            return false;
        }

        SkipWhiteSpace();
        return Take(':');
    }

    private bool TakeString()
    {
        if (!Take('"'))
        {
            return false;
        }

        var start = position;
        while (true)
        {
            position = NextStop(json, position);
            if (!Take('\\'))
            {
                Range = start..position;
                return Take('"');
            }

            if (Next is '"' or '/' or '\\' or 'n' or 'r' or 't' or 'b' or 'f')
            {
                position++;
            }
            else if (!(Take('u') && TakeHexDigit() && TakeHexDigit() && TakeHexDigit() && TakeHexDigit()))
            {
                return false;
            }
        }
    }

    /// <summary>Skips plain text, and most of the escaped slashes that PHP strews over base64.</summary>
    [MethodImpl(Hot.Loop)]
    private static int NextStop(ReadOnlySpan<byte> json, int position)
    {
        for (; position < json.Length - Vector256<byte>.Count; position += Vector256<byte>.Count)
        {
            var (here, after) = (Vector256.Create(json[position..]), Vector256.Create(json[(position + 1)..]));
            var stops = here.Is('"')
                | (here.Is('\\') & ~after.Is('/'))
                | Vector256.LessThan(here, Vector256.Create((byte)' '));
            if (stops != Vector256<byte>.Zero)
            {
                return position + BitOperations.TrailingZeroCount(stops.ExtractMostSignificantBits());
            }
        }

        return json.SkipUntil(position, StringStops);
    }

    private bool TakeNumber()
    {
        Take('-');
        var isValid = (Take('0') || TakeDigits()) && (!Take('.') || TakeDigits());
        if (isValid && (Take('e') || Take('E')))
        {
            _ = Take('+') || Take('-');
            isValid = TakeDigits();
        }

        return isValid && (isWhole || Next != End);
    }

    private bool TakeDigits()
    {
        var start = position;
        while (Next is >= '0' and <= '9')
        {
            position++;
        }

        return position > start;
    }

    private bool TakeHexDigit() => char.IsAsciiHexDigit((char)Next) && Take((char)Next);

    private bool Take(string word)
    {
        foreach (var letter in word)
        {
            if (!Take(letter))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Take(char expected)
    {
        var isNext = Next == expected;
        position += isNext ? 1 : 0;
        return isNext;
    }

    private void SkipWhiteSpace()
    {
        while (Next is ' ' or '\n' or '\r' or '\t')
        {
            position++;
        }
    }

    [InlineArray(JsonSyntax.MaxDepth)]
    private struct Nesting
    {
        private bool first;
    }
}
