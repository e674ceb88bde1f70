using System.Globalization;
using System.Text;
using Unembed.Verification.Dumps;

namespace Unembed.Verification.Scripts;

/// <summary>What is wrong with a script. Checking it stops there.</summary>
/// <param name="place">Where it is.</param>
/// <param name="message">What it is.</param>
internal sealed class ScriptException(Place? place, string message) : Exception(message)
{
    public Place? Place => place;
}

/// <summary>
/// A cursor over one statement of a script. Outside its values a statement has one spelling, so that no comment or
/// second statement can hide in it.
/// </summary>
internal sealed class ScriptLine(ReadOnlyMemory<byte> text, long number, Engine engine)
{
    private const int ExcerptBytes = 40;

    public int Position { get; set; }

    public ReadOnlySpan<byte> Text => text.Span;

    /// <summary>Where the cursor is.</summary>
    public Place Place => PlaceOf(Position);

    private ReadOnlySpan<byte> Rest => text.Span[Position..];

    private byte NameQuote => engine == Engine.MySql ? (byte)'`' : (byte)'"';

    /// <summary>A copy that stays valid when more of the script is read.</summary>
    public ScriptLine Kept() => new(text.ToArray(), number, engine);

    public bool Is(string sql) => Rest.Length >= sql.Length && Ascii.Equals(Rest[..sql.Length], sql);

    public bool Take(string sql)
    {
        var isNext = Is(sql);
        Position += isNext ? sql.Length : 0;
        return isNext;
    }

    public void Expect(string sql)
    {
        if (!Take(sql))
        {
            throw Unexpected($"'{sql.Trim()}'");
        }
    }

    public void Expect(ReadOnlySpan<byte> sql)
    {
        if (!Rest.StartsWith(sql))
        {
            throw Unexpected($"'{Encoding.UTF8.GetString(sql[..Math.Min(sql.Length, ExcerptBytes)])}'");
        }

        Position += sql.Length;
    }

    /// <summary>Expects the last words of the statement, and then the line's end.</summary>
    public void ExpectLast(string sql)
    {
        Expect(sql);
        if (!Rest.IsEmpty)
        {
            throw Unexpected("nothing more");
        }
    }

    /// <summary>What has been passed since a position.</summary>
    public byte[] Since(int start) => text.Span[start..Position].ToArray();

    /// <summary>Moves past the first such text that is outside quotes.</summary>
    public bool SkipPast(string sql)
    {
        while (!Rest.IsEmpty)
        {
            if (Take(sql))
            {
                return true;
            }

            var isQuote = Rest[0] == '\'' || Rest[0] == NameQuote;
            var hasBackslashes = Rest[0] == '\'' && engine != Engine.Sqlite;
            var length = isQuote ? DumpTokens.AfterQuoted(Rest, 0, hasBackslashes) : 1;
            Position += length < 0 ? Rest.Length : length;
        }

        return false;
    }

    public byte[]? TakeName() =>
        TakeQuoted(NameQuote, hasBackslashes: false) is { } name ? SqlStrings.Doubled(name.Span, NameQuote) : null;

    /// <returns><see langword="null"/> where no value comes next.</returns>
    public Literal? TakeValue()
    {
        if (Is("X'"))
        {
            Position++;
            return TakeQuoted((byte)'\'', hasBackslashes: false) is { } digits ? Literal.OfHex(digits.Span) : null;
        }

        if (Is("'") || Is("E'") || Is("replace("))
        {
            return TakeReplaced() is { } bytes ? new Literal(LiteralKind.Text, bytes) : null;
        }

        var start = Position;
        var length = Rest.IndexOfAny(" ,);"u8);
        Position += Math.Max(0, length);
        return length > 0 ? new Literal(LiteralKind.Number, Since(start)) : null;
    }

    /// <param name="value">What must come next.</param>
    /// <param name="fault">What to say if it does not.</param>
    public void ExpectValue(Literal value, string fault)
    {
        var start = Position;
        if (TakeValue()?.IsSameAs(value) != true)
        {
            throw Fault(fault, start);
        }
    }

    public ScriptException Fault(string message, int? position = null) => new(PlaceOf(position ?? Position), message);

    public ScriptException Unexpected(string expected)
    {
        var found = Rest.IsEmpty
            ? "nothing more"
            : $"'{Encoding.UTF8.GetString(Rest[..Math.Min(Rest.Length, ExcerptBytes)])}'";
        return Fault($"It has {found} where it should have {expected}.");
    }

    private Place PlaceOf(int position) => new(number, 1 + Encoding.UTF8.GetCharCount(text.Span[..position]));

    private ReadOnlyMemory<byte>? TakeQuoted(byte quote, bool hasBackslashes)
    {
        var length = Rest.StartsWith(quote) ? DumpTokens.AfterQuoted(Rest, 0, hasBackslashes) : -1;
        if (length < 0)
        {
            return null;
        }

        Position += length;
        return text.Slice(Position - length + 1, length - 2);
    }

    /// <summary>A string, within any calls of SQLite's <c>replace</c> that turn markers into controls.</summary>
    private byte[]? TakeReplaced()
    {
        var calls = 0;
        while (engine == Engine.Sqlite && Take("replace("))
        {
            calls++;
        }

        var value = TakeString();
        for (; calls > 0 && value is not null; calls--)
        {
            var marker = Take(", ") ? TakeString() : null;
            var digits = Take(", char(") ? Rest[..Math.Max(0, Rest.IndexOf((byte)')'))] : [];
            Position += digits.Length;
            var isCode = byte.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var code);
            value = marker is not null && isCode && Take("))") ? SqlStrings.Replace(value, marker, code) : null;
        }

        return value;
    }

    private byte[]? TakeString()
    {
        var hasEscapes = engine == Engine.MySql || (engine == Engine.Postgres && Take("E"));
        if (TakeQuoted((byte)'\'', hasEscapes) is not { } quoted)
        {
            return null;
        }

        if (!hasEscapes)
        {
            return SqlStrings.Doubled(quoted.Span, (byte)'\'');
        }

        return engine == Engine.MySql ? SqlStrings.MySql(quoted.Span, (byte)'\'') : SqlStrings.Postgres(quoted.Span);
    }
}
