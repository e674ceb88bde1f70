using Unembed.Layers.Json;

namespace Unembed.Containers.Json;

/// <summary>
/// Finds the likely end of a value that is malformed, or the exact end of one that is too large to hold.
/// </summary>
/// <remarks>
/// It balances brackets. Where a malformed record has lost a bracket or a quote, it stops at the next object that
/// begins as that record did. A wrong guess harms nothing, since only valid records are ever edited.
/// </remarks>
internal sealed class JsonSkipper
{
    /// <summary>How many bytes must be visible after the last one that is taken.</summary>
    public const int LookAhead = 128;

    private readonly byte[] opening;
    private readonly bool isTopLevel;
    private State state;
    private long depth;
    private byte previous;
    private bool isAtLineStart;

    /// <param name="text">The value's beginning.</param>
    /// <param name="isMalformed">False for a value that is only too large.</param>
    /// <param name="isTopLevel">Whether nothing encloses the value.</param>
    public JsonSkipper(ReadOnlySpan<byte> text, bool isMalformed, bool isTopLevel) =>
        (opening, this.isTopLevel) = (isMalformed ? [.. OpeningOf(text)] : [], isTopLevel);

    public bool IsDone { get; private set; }

    /// <summary>Says how many bytes of the next piece belong to the value.</summary>
    public int Take(ReadOnlySpan<byte> text, bool isAtEnd)
    {
        var end = isAtEnd ? text.Length : text.Length - LookAhead;
        for (var i = 0; i < end; i++)
        {
            var next = text[i];
            if (state == State.AfterQuote && !IsWhiteSpace(next))
            {
                // An unescaped quote within HTML is seldom followed by what follows a string.
                state = depth == 0 || ",:]}"u8.Contains(next) ? State.Outside : State.InString;
            }

            if (previous != 0 && (EndsStrayText(next) || (next == '{' && BeginsRecord(text[i..]))))
            {
                IsDone = true;
                return i;
            }

            Step(next);
            if (IsDone)
            {
                return i + 1;
            }
        }

        IsDone = isAtEnd;
        return end;
    }

    private void Step(byte next)
    {
        switch (state, (char)next)
        {
            case (State.Outside, '"') or (State.AfterBackslash, _):
                state = State.InString;
                break;
            case (State.InString, '"'):
                state = State.AfterQuote;
                break;
            case (State.InString, '\\'):
                state = State.AfterBackslash;
                break;
            case (State.Outside, '{' or '['):
                depth++;
                break;
            case (State.Outside, '}' or ']') when depth > 0:
                IsDone = --depth == 0;
                break;
        }

        isAtLineStart = next is (byte)'\n' or (byte)'\r' || (isAtLineStart && IsWhiteSpace(next));
        previous = IsWhiteSpace(next) ? previous : Math.Max(next, (byte)1);
    }

    private bool EndsStrayText(byte next) =>
        depth == 0 && state == State.Outside && (isTopLevel ? "{["u8 : "{[,]}"u8).Contains(next);

    private bool BeginsRecord(ReadOnlySpan<byte> text) =>
        opening.Length > 0
        && text.StartsWith(opening)
        && (isAtLineStart || (previous == ',' && (depth == 1 || state != State.Outside)));

    /// <summary>An object's brace and its first key, with the indentation between them.</summary>
    private static ReadOnlySpan<byte> OpeningOf(ReadOnlySpan<byte> text)
    {
        text = text[..Math.Min(text.Length, LookAhead)];
        var key = text is [(byte)'{', ..] ? text[1..].TrimStart(JsonSyntax.WhiteSpace) : [];
        var length = key is [(byte)'"', ..] ? key[1..].IndexOf((byte)'"') : -1;
        return length < 0 ? [] : text[..(text.Length - key.Length + length + 2)];
    }

    private static bool IsWhiteSpace(byte next) => next is 0x20 or 0x09 or 0x0D or 0x0A;

    private enum State
    {
        Outside,
        InString,
        AfterBackslash,
        AfterQuote,
    }
}
