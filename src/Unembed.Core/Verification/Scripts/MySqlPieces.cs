using Unembed.Verification.Dumps;

namespace Unembed.Verification.Scripts;

/// <summary>The variables in which a MySQL script sends the values of one large row.</summary>
internal sealed class MySqlPieces
{
    private readonly List<Variable> variables = [];

    /// <summary>Takes a statement that fills the next variable.</summary>
    public bool TakeAssignment(ScriptLine line)
    {
        if (!line.Take("SET @unembed_"))
        {
            return false;
        }

        line.Expect($"{variables.Count + 1} = ");
        var place = line.Place;
        variables.Add(new Variable(line.TakeValue() ?? throw line.Fault("This value cannot be read."), place));
        line.ExpectLast(";");
        return true;
    }

    /// <summary>Expects a value, either as it is or joined from variables.</summary>
    public void Expect(ScriptLine line, Literal value, string fault)
    {
        if (!Carry(value))
        {
            line.ExpectValue(value, fault);
            return;
        }

        line.Expect("CONCAT(");
        var rest = value.Bytes.AsSpan();
        do
        {
            var variable = TakeVariable(line);
            if (variable.Value.Kind != value.Kind || !rest.StartsWith(variable.Value.Bytes))
            {
                throw new ScriptException(variable.Place, fault);
            }

            variable.IsUsed = true;
            rest = rest[variable.Value.Bytes.Length..];
        }
        while (line.Take(", "));

        if (!rest.IsEmpty)
        {
            throw line.Fault(fault);
        }

        line.Expect(")");
    }

    /// <summary>Expects the condition that a value's variables are whole, if it has any.</summary>
    public void ExpectGuard(ScriptLine line, Literal value, string fault)
    {
        if (Carry(value))
        {
            line.Expect(" AND SHA2(");
            Expect(line, value, fault);
            line.Expect(", 256) = ");
            line.ExpectValue(ScriptForms.HashOf(value.Bytes), "This is not the hash of the value in the variables.");
        }
    }

    /// <summary>Forgets the row's variables, all of which it must have used.</summary>
    public void Clear()
    {
        if (variables.Find(variable => !variable.IsUsed) is { } unused)
        {
            throw new ScriptException(unused.Place, "No update uses this value.");
        }

        variables.Clear();
    }

    /// <summary>Whether a value comes in variables. An empty one needs none.</summary>
    private bool Carry(Literal value) => variables.Count > 0 && value.Bytes.Length > 0;

    private Variable TakeVariable(ScriptLine line)
    {
        line.Expect("@unembed_");
        var start = line.Position;
        var digits = line.TakeValue() is { Kind: LiteralKind.Number } name ? name.Bytes : [];
        var isKnown = digits is [> (byte)'0', ..] && !digits.AsSpan().ContainsAnyExceptInRange((byte)'0', (byte)'9');
        return isKnown && int.TryParse(digits, provider: null, out var number) && number <= variables.Count
            ? variables[number - 1]
            : throw line.Fault("No statement before this update fills this variable.", start);
    }

    private sealed record Variable(Literal Value, Place Place)
    {
        public bool IsUsed { get; set; }
    }
}
