using System.Buffers;
using System.Text;
using System.Text.Json;

namespace Unembed.Rows.Scripts;

/// <summary>The strings in which two values of one of MySQL's JSON columns differ.</summary>
/// <remarks>
/// MySQL parses the JSON that it is given, which turns a decimal into a double and loses digits. Setting only the
/// strings leaves all else as it is stored.
/// </remarks>
/// <param name="Rest">The document with those strings empty.</param>
/// <param name="Strings">Each of them.</param>
internal sealed record MySqlJson(byte[] Rest, IReadOnlyList<MySqlJson.Change> Strings)
{
    /// <summary>MySQL nests no deeper.</summary>
    private static readonly JsonReaderOptions Options = new() { MaxDepth = 101 };

    /// <returns>
    /// <see langword="null"/> where more than strings differ, or the text is not as MySQL prints it. It then comes
    /// from MariaDB, whose JSON is text.
    /// </returns>
    public static MySqlJson? Between(byte[] from, byte[] to)
    {
        try
        {
            return Compare(from, to);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private static MySqlJson? Compare(byte[] from, byte[] to)
    {
        var old = new Utf8JsonReader(from, Options);
        var next = new Utf8JsonReader(to, Options);
        var path = new JsonPath();
        var rest = new ArrayBufferWriter<byte>();
        var strings = new List<Change>();
        var end = 0;
        while (old.Read())
        {
            var start = (int)old.TokenStartIndex;
            var isSpacedByMySql = from.AsSpan(end..start) is [] or [(byte)',' or (byte)':', (byte)' '];
            if (!next.Read() || next.TokenType != old.TokenType || !isSpacedByMySql || LacksSpace(from, start))
            {
                return null;
            }

            path.Follow(old);
            var isQuoted = old.TokenType is JsonTokenType.String or JsonTokenType.PropertyName;
            var tokenEnd = start + old.ValueSpan.Length + (isQuoted ? 2 : 0);
            if (old.ValueSpan.SequenceEqual(next.ValueSpan))
            {
                rest.Write(from.AsSpan(end..tokenEnd));
            }
            else if (old.TokenType == JsonTokenType.String && !HasNeedlessEscape(old.ValueSpan))
            {
                rest.Write([.. from.AsSpan(end..start), .. "\"\""u8]);
                strings.Add(new Change(path.ToUtf8(), TextOf(old), TextOf(next)));
            }
            else
            {
                return null;
            }

            end = tokenEnd;
        }

        return strings.Count == 0 ? null : new MySqlJson(rest.WrittenSpan.ToArray(), strings);
    }

    private static bool LacksSpace(byte[] json, int start) => start > 0 && json[start - 1] is (byte)',' or (byte)':';

    private static bool HasNeedlessEscape(ReadOnlySpan<byte> spelled)
    {
        for (var index = spelled.IndexOf((byte)'\\'); index >= 0; index = spelled.IndexOf((byte)'\\'))
        {
            var escape = spelled[(index + 1)..];
            var isControl = escape.StartsWith("u000"u8) || escape.StartsWith("u001"u8);
            if (escape[0] == '/' || (escape[0] == 'u' && !isControl))
            {
                return true;
            }

            spelled = escape[1..];
        }

        return false;
    }

    private static byte[] TextOf(Utf8JsonReader token)
    {
        var text = new byte[token.ValueSpan.Length];
        return text[..token.CopyString(text)];
    }

    internal sealed record Change(byte[] Path, byte[] From, byte[] To);

    /// <summary>Where a reader is, as <c>$."key"[0]</c>.</summary>
    private sealed class JsonPath
    {
        private readonly List<Step> steps = [];

        public void Follow(Utf8JsonReader token)
        {
            if (token.TokenType is JsonTokenType.EndArray or JsonTokenType.EndObject)
            {
                steps.RemoveAt(steps.Count - 1);
            }
            else if (token.TokenType == JsonTokenType.PropertyName)
            {
                steps[^1] = new Step(Encoding.UTF8.GetString(token.ValueSpan), Index: 0);
            }
            else
            {
                Enter(token.TokenType);
            }
        }

        public byte[] ToUtf8() => Encoding.UTF8.GetBytes(
            "$" + string.Concat(steps.Select(step => step.Key is null ? $"[{step.Index}]" : $".\"{step.Key}\"")));

        private void Enter(JsonTokenType value)
        {
            if (steps is [.., { Key: null } element])
            {
                steps[^1] = element with { Index = element.Index + 1 };
            }

            if (value is JsonTokenType.StartArray or JsonTokenType.StartObject)
            {
                steps.Add(new Step(Key: null, Index: -1));
            }
        }

        private readonly record struct Step(string? Key, int Index);
    }
}
