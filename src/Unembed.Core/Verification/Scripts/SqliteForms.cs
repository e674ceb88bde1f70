using Unembed.Verification.Dumps;

namespace Unembed.Verification.Scripts;

/// <summary>SQLite cannot hash, so a guard has the whole value.</summary>
internal sealed class SqliteForms(ScriptFile file) : ScriptForms(file)
{
    public override (string Before, string After) Spared => ("SELECT 'spared: ' || ", "");

    public override IEnumerable<string> Opening(RowSettings? before) =>
        IsFirstVersion && before is null ? ["BEGIN IMMEDIATE;"] : [];

    public override IEnumerable<string> Closing() => IsFirstVersion ? ["COMMIT;"] : [];

    public override bool Finds(Literal written, DumpColumn column, Literal dumped) => written.IsSameAs(dumped);

    public override CellForms Of(ChangedCell cell, bool isAlone)
    {
        var (from, to) = Direct(cell);
        return new CellForms(
            line => line.ExpectValue(to, WrongValue),
            line => ExpectHolds(line, cell.Column, from, isDue: true),
            line => ExpectHolds(line, cell.Column, to, isDue: false));
    }

    private void ExpectHolds(ScriptLine line, DumpColumn column, Literal value, bool isDue)
    {
        ExpectName(line, column);
        line.Expect(" COLLATE BINARY = ");
        line.ExpectValue(value, WrongGuard(isDue));
    }
}
