using Unembed.Verification.Dumps;

namespace Unembed.Verification.Scripts;

/// <summary>What a script must say to set only some strings within one of MySQL's JSON values.</summary>
/// <param name="json">The strings, and the rest of the value.</param>
/// <param name="pieces">The row's variables.</param>
/// <param name="expectColumn">Reads the column's name.</param>
/// <param name="wrongValue">What to say of a wrong value.</param>
/// <param name="wrongGuard">What to say of a wrong guard, or of a wrong condition after the update.</param>
internal sealed class MySqlJsonForms(
    JsonDifference json, MySqlPieces pieces, Action<ScriptLine> expectColumn, string wrongValue,
    Func<bool, string> wrongGuard)
{
    private const string WrongPath = "This is not the path of the next string that changed.";

    private readonly Literal rest = Text(json.Rest);

    public void Value(ScriptLine line) => ExpectReplace(line, value => pieces.Expect(line, Text(value), wrongValue));

    public void IsDue(ScriptLine line) => ExpectHolds(line, isDue: true);

    public void IsDone(ScriptLine line) => ExpectHolds(line, isDue: false);

    private static Literal Text(byte[] text) => new(LiteralKind.Text, text);

    private void ExpectReplace(ScriptLine line, Action<byte[]> expectValue)
    {
        line.Expect("JSON_REPLACE(");
        expectColumn(line);
        foreach (var (path, _, to) in json.Strings)
        {
            line.Expect(", ");
            line.ExpectValue(Text(path), WrongPath);
            line.Expect(", ");
            expectValue(to);
        }

        line.Expect(")");
    }

    private void ExpectHolds(ScriptLine line, bool isDue)
    {
        var fault = wrongGuard(isDue);
        foreach (var (index, (path, from, to)) in json.Strings.Index())
        {
            line.Expect(index == 0 ? "" : " AND ");
            line.Expect("SHA2(CONVERT(JSON_UNQUOTE(JSON_EXTRACT(");
            expectColumn(line);
            line.Expect(", ");
            line.ExpectValue(Text(path), WrongPath);
            line.Expect(")) USING utf8mb4), 256) = ");
            line.ExpectValue(ScriptForms.HashOf(isDue ? from : to), fault);
            if (isDue)
            {
                pieces.ExpectGuard(line, Text(to), wrongValue);
            }
        }

        if (isDue)
        {
            pieces.ExpectGuard(line, rest, fault);
        }

        line.Expect(" AND SHA2(CONVERT(");
        ExpectReplace(line, _ => line.Expect("''"));
        line.Expect(" USING utf8mb4), 256) IN (");
        line.ExpectValue(ScriptForms.HashOf(rest.Bytes), fault);
        line.Expect(", SHA2(CONVERT(JSON_EXTRACT(");
        pieces.Expect(line, rest, fault);
        line.Expect(", '$') USING utf8mb4), 256))");
    }
}
