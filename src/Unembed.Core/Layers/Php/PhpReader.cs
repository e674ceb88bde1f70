using System.Buffers;
using System.Buffers.Text;
using Unembed.Text;

namespace Unembed.Layers.Php;

/// <summary>Reads what PHP's <c>serialize()</c> writes. It needs no class to exist, and follows no reference.</summary>
internal ref struct PhpReader(ReadOnlySpan<byte> text, PartFilter filter)
{
    private const int MaxDepth = 512;

    private static readonly SearchValues<byte> Numerals = SearchValues.Create("0123456789+-.EeINFA"u8);

    private readonly ReadOnlySpan<byte> text = text;
    private readonly List<Range> keys = [];
    private readonly List<string> names = [];

    public int Position { get; set; }

    /// <summary>The wanted strings, and the text formats, which say what the strings beside them are.</summary>
    public PartList Parts { get; } = new();

    /// <summary>Reads the value at <see cref="Position"/>, and says whether it is sound.</summary>
    /// <exception cref="LimitExceededException">It is too deep, or has too many wanted values.</exception>
    public bool ReadValue()
    {
        var type = (char)text.At(Position++);
        return type == 'N' ? Take(";"u8) : Take(":"u8) && type switch
        {
            'i' => TakeInteger(),
            'b' or 'd' or 'r' or 'R' => TakeNumber(out _),
            's' => TakePart("\""u8, "\";"u8),
            'E' => TakeCounted("\""u8, "\";"u8, out _, out _),
            'a' => TakeMembers(),
            'O' => TakeCounted("\""u8, "\":"u8, out _, out _) && TakeMembers(),

            // A class that serializes itself may write anything between the braces.
            'C' => TakeCounted("\""u8, "\":"u8, out _, out _) && TakePart("{"u8, "}"u8),
            _ => false,
        };
    }

    private bool TakeMembers()
    {
        if (!TakeCount(out var count, out _) || !Take("{"u8))
        {
            return false;
        }

        if (keys.Count == MaxDepth)
        {
            throw PartList.TooComplex();
        }

        while (count > 0 && TakeMember())
        {
            count--;
        }

        return count == 0 && Take("}"u8);
    }

    private bool TakeMember()
    {
        if (!TakeKey(out var key))
        {
            return false;
        }

        keys.Add(key);
        var isSound = ReadValue();
        keys.RemoveAt(keys.Count - 1);
        names.RemoveRange(Math.Min(keys.Count, names.Count), Math.Max(names.Count - keys.Count, 0));
        return isSound;
    }

    private bool TakeKey(out Range key)
    {
        key = default;
        return Take("i:"u8) ? TakeNumber(out key) : Take("s:"u8) && TakeCounted("\""u8, "\";"u8, out _, out key);
    }

    private bool TakePart(ReadOnlySpan<byte> opener, ReadOnlySpan<byte> closer)
    {
        if (!TakeCounted(opener, closer, out var digits, out var content))
        {
            return false;
        }

        if (filter(text[content], Escaping.None))
        {
            Parts.Add(new Part(CurrentPath(), content, Escaping.None) { Count = digits });
        }
        else if (keys is [.., var key] && text[key].EndsWith("format"u8) && text[content].Length <= Labels.MaxBytes)
        {
            Parts.AddLabel(CurrentPath(), text[content].ToName());
        }
        else
        {
            NoteClaim(text[content]);
        }

        return true;
    }

    private bool TakeInteger()
    {
        var isSound = TakeNumber(out var number);
        NoteClaim(text[number]);
        return isSound;
    }

    private void NoteClaim(ReadOnlySpan<byte> value)
    {
        if (keys.Count is > 0 and <= Labels.MaxDepth && Claim.MayBe(value))
        {
            Parts.AddClaim(CurrentPath(), value.ToName());
        }
    }

    /// <summary>Takes a length, and as many bytes between an opener and a closer.</summary>
    private bool TakeCounted(ReadOnlySpan<byte> opener, ReadOnlySpan<byte> closer, out Range digits, out Range content)
    {
        content = default;
        if (!TakeCount(out var length, out digits) || !Take(opener) || length > text.Length - Position)
        {
            return false;
        }

        content = Position..(Position + length);
        Position += length;
        return Take(closer);
    }

    private bool TakeCount(out int count, out Range digits)
    {
        var start = Position;
        var isNumber = Utf8Parser.TryParse(text[start..], out count, out var length) && count >= 0;
        digits = start..(Position += length);
        return isNumber && Take(":"u8);
    }

    private bool TakeNumber(out Range number)
    {
        var start = Position;
        number = start..(Position = text.SkipAll(start, Numerals));
        return Position > start && Take(";"u8);
    }

    private bool Take(ReadOnlySpan<byte> expected)
    {
        var isNext = Position <= text.Length && text[Position..].StartsWith(expected);
        Position += isNext ? expected.Length : 0;
        return isNext;
    }

    private string[] CurrentPath()
    {
        while (names.Count < keys.Count)
        {
            // A protected or private property has its scope before its name, between NULs.
            var key = text[keys[names.Count]];
            key = key[(key.LastIndexOf((byte)0) + 1)..];
            names.Add(key[..Math.Min(key.Length, Labels.MaxBytes)].ToName());
        }

        return [.. names];
    }
}
