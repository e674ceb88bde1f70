namespace Unembed.Verification.Values;

/// <summary>A text as the input has it, and as the output has it.</summary>
internal readonly record struct Texts(ReadOnlyMemory<byte> Input, ReadOnlyMemory<byte> Output)
{
    public Positions End => new(Input.Length, Output.Length);

    /// <summary>The first difference from here on, or <see cref="End"/>.</summary>
    public Positions SkipSame(Positions at) => at + Input.Span[at.Input..].CommonPrefixLength(Output.Span[at.Output..]);
}

/// <summary>A position in the input, and the one in the output that corresponds to it.</summary>
internal readonly record struct Positions(int Input, int Output)
{
    public static Positions operator +(Positions positions, int count) =>
        new(positions.Input + count, positions.Output + count);
}

/// <summary>
/// A difference that is accounted for. Where it is an extracted file, it has what stands before the file's name.
/// </summary>
internal readonly record struct Change(Positions Start, Positions End, string? BaseUrl = null);

/// <summary>A difference that is not accounted for.</summary>
/// <param name="At">Where it is.</param>
/// <param name="Describe">Says what it is, given its place in the input. By default both texts are quoted.</param>
/// <param name="IsCertain">Whether it stands even if another way of reading the text accounts for everything.</param>
internal sealed record Fault(Positions At, Func<Place, string>? Describe = null, bool IsCertain = false)
{
    public static Fault Broken(string what, Positions at) =>
        new(at, place => $"The {what} that the input has at {place} no longer parses.", IsCertain: true);
}

/// <summary>Every difference between two texts, in order, or else the first that cannot be accounted for.</summary>
internal sealed record Outcome(IReadOnlyList<Change> Changes, Fault? Fault = null)
{
    public static Outcome NoChanges { get; } = new([]);

    /// <summary>Whether there is no need to try another reading.</summary>
    public bool IsSettled => Fault is null or { IsCertain: true };

    public static implicit operator Outcome(Fault fault) => new([], fault);

    /// <summary>
    /// Chooses between two readings of one text. Of two that fail, the one that came further names the cause.
    /// </summary>
    public Outcome Or(Outcome other) => (Fault, other.Fault) switch
    {
        ({ IsCertain: true }, _) => this,
        (_, { IsCertain: true }) => other,
        (null, _) => this,
        (_, null) => other,
        var (first, second) => second.At.Output > first.At.Output ? other : this,
    };

    public Outcome Moved(Func<Positions, Positions> move) => Fault is null
        ? new Outcome([.. Changes.Select(change => change with { Start = move(change.Start), End = move(change.End) })])
        : Fault with { At = move(Fault.At) };

    /// <summary>Requires that the texts are the same, byte for byte, between the changes.</summary>
    public Outcome IfAllOf(Texts texts)
    {
        if (Fault is not null)
        {
            return this;
        }

        var from = new Positions(0, 0);
        foreach (var change in Changes.Append(new Change(texts.End, texts.End)))
        {
            var before = texts.Input.Span[from.Input..Math.Max(from.Input, change.Start.Input)];
            var after = texts.Output.Span[from.Output..Math.Max(from.Output, change.Start.Output)];
            if (!before.SequenceEqual(after))
            {
                return new Fault(from + before.CommonPrefixLength(after));
            }

            from = change.End;
        }

        return this;
    }
}
