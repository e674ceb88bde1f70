using Unembed.Text;

namespace Unembed.Layers;

/// <summary>
/// A backslash before a letter stands for a control character, and before anything else for that itself.
/// </summary>
/// <param name="letters">The letters that stand for control characters, of <c>0bfnrtvZ</c>.</param>
/// <param name="required">The characters that must be escaped.</param>
/// <param name="doubledQuote">A quote that may also be written twice.</param>
internal class BackslashEscaping(string letters, string required, char? doubledQuote = null)
    : Escaping($"\\{doubledQuote}")
{
    private const string AllLetters = "0bfnrtvZ";
    private const string Controls = "\0\b\f\n\r\t\v\u001A";

    /// <summary>What PHP's <c>addslashes</c> and MySQL's escaping functions write.</summary>
    public static BackslashEscaping Slashed { get; } = new("0nrtZ", "\\\"\0");

    public override (int Read, int Written) ReadEscape(ReadOnlySpan<byte> raw, Span<byte> text)
    {
        if (raw[0] != '\\' || raw.Length == 1)
        {
            return One(raw.At(1) == raw[0] ? 2 : 1, raw[0], text);
        }

        var next = (char)raw[1];
        return One(2, letters.Contains(next) ? Controls[AllLetters.IndexOf(next)] : next, text);
    }

    public override ReadOnlySpan<byte> Spell(byte character)
    {
        if (!required.Contains((char)character))
        {
            return [];
        }

        var control = Controls.IndexOf((char)character);
        return new[] { (byte)'\\', control < 0 ? character : (byte)AllLetters[control] };
    }

    /// <summary>Whether every backslash in the text is followed by one of the letters or of these characters.</summary>
    public bool AccountsFor(ReadOnlySpan<byte> text, string characters)
    {
        for (var index = text.IndexOf((byte)'\\'); index >= 0; index = text.IndexOf((byte)'\\'))
        {
            var next = (char)text.At(index + 1);
            if (!letters.Contains(next) && !characters.Contains(next))
            {
                return false;
            }

            text = text[(index + 2)..];
        }

        return true;
    }
}
