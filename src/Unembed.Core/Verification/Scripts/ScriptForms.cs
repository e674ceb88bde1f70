using System.Security.Cryptography;
using System.Text;
using Unembed.Verification.Dumps;

namespace Unembed.Verification.Scripts;

/// <summary>The settings that a row's statements must run under.</summary>
/// <param name="Database">Empty where the client chooses.</param>
/// <param name="Charset">The character set of the dump's values.</param>
/// <param name="TimeZone">The zone of MySQL's timestamps.</param>
internal sealed record RowSettings(string Database, string Charset, string TimeZone);

/// <summary>A cell as the source and the content have it.</summary>
internal sealed record ChangedCell(DumpColumn Column, Literal Source, Literal Content);

/// <summary>Each of these reads one part of a statement, and throws if it is not right for the cell.</summary>
/// <param name="Value">What the script assigns.</param>
/// <param name="IsDue">The guard, which holds only for the value that is to be replaced.</param>
/// <param name="IsDone">The condition by which a spared cell is listed.</param>
internal sealed record CellForms(Action<ScriptLine> Value, Action<ScriptLine> IsDue, Action<ScriptLine> IsDone);

/// <summary>What one script must say in its engine's SQL.</summary>
internal abstract class ScriptForms(ScriptFile file)
{
    /// <summary>Those of the row that is being checked.</summary>
    public RowSettings Settings { get; set; } = new("", "", "");

    /// <summary>What stands before and after the text of the statement that lists a spared cell.</summary>
    public abstract (string Before, string After) Spared { get; }

    protected ScriptFile File => file;

    /// <summary>Whether it has an update for each cell, and not for each row.</summary>
    public bool IsFirstVersion => file.Version == 1;

    protected string WrongValue => $"This is not the value that the {(file.IsUndo ? "source" : "content")} has.";

    /// <summary>The character set of the script's own text.</summary>
    protected virtual string ScriptCharset => Settings.Charset;

    public static ScriptForms For(Engine engine, ScriptFile file) => engine switch
    {
        Engine.MySql => new MySqlForms(file),
        Engine.Postgres => new PostgresForms(file),
        _ => new SqliteForms(file),
    };

    /// <summary>The statements that lead from one row's settings to the present ones.</summary>
    /// <param name="before"><see langword="null"/> at the first row.</param>
    public abstract IEnumerable<string> Opening(RowSettings? before);

    /// <summary>The statements after the last row.</summary>
    public virtual IEnumerable<string> Closing() => [];

    /// <summary>Takes a statement before an update that does not follow from the settings.</summary>
    public virtual bool TakePreparation(ScriptLine line) => false;

    /// <summary>Checks what is left to check once a row's statements have been read.</summary>
    public virtual void EndRow()
    {
    }

    /// <summary>Checks what is left to check at the script's end.</summary>
    /// <param name="largest">The size of the largest value that changed, as an undo may have to send it.</param>
    public virtual void End(long largest)
    {
    }

    /// <summary>What stands before the table's name.</summary>
    public virtual string Before(DumpTable table) => "";

    /// <summary>Whether a value in a script finds the row that has this one in the dump.</summary>
    public abstract bool Finds(Literal written, DumpColumn column, Literal dumped);

    /// <param name="cell">The cell.</param>
    /// <param name="isAlone">Whether its update sets no other.</param>
    public abstract CellForms Of(ChangedCell cell, bool isAlone);

    public string Decode(byte[] text) => Charsets.NameOf(text, ScriptCharset);

    public string? TakeName(ScriptLine line) => line.TakeName() is { } name ? Decode(name) : null;

    public void ExpectName(ScriptLine line, DumpColumn column)
    {
        var start = line.Position;
        if (TakeName(line) != column.Name)
        {
            line.Position = start;
            throw line.Unexpected($"the column '{column.Name}'");
        }
    }

    public static Literal HashOf(byte[] bytes) =>
        new(LiteralKind.Text, Encoding.ASCII.GetBytes(Convert.ToHexStringLower(SHA256.HashData(bytes))));

    /// <summary>The value that the script replaces, and the one that it assigns.</summary>
    protected (Literal From, Literal To) Direct(ChangedCell cell) =>
        file.IsUndo ? (cell.Content, cell.Source) : (cell.Source, cell.Content);

    /// <param name="isDue">Whether it is the update's guard, and not the condition after it.</param>
    protected string WrongGuard(bool isDue) =>
        $"This condition is not for the value that the {(isDue == file.IsUndo ? "content" : "source")} has.";
}
