using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using Unembed.Text;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Unembed.Layers.Yaml;

/// <summary>
/// Finds the wanted scalars of YAML, by YamlDotNet's positions in its skeleton. An alias is never followed.
/// </summary>
internal sealed class YamlSearch(PartFilter filter)
{
    private const int MaxDepth = 512;

    private readonly PartList parts = new();
    private readonly List<Collection> open = [];

    public int Documents { get; private set; }

    /// <summary>Whether the text has a mapping or a sequence.</summary>
    public bool HasCollection { get; private set; }

    /// <summary>For text that is not YAML it gives the predicate of a sentence that says where it goes wrong.</summary>
    /// <exception cref="LimitExceededException">It is too large or too deep.</exception>
    public bool TryRun(
        ReadOnlySpan<byte> yaml, [NotNullWhen(true)] out Contents? contents, [NotNullWhen(false)] out string? fault)
    {
        var skeleton = Skeleton.WithoutLongWords(yaml);
        var parser = new Parser(new StringReader(skeleton.Text));
        while (TryMove(parser, out fault))
        {
            Follow(parser.Current!, yaml, skeleton);
        }

        contents = fault is null ? parts.ToContents() : null;
        return fault is null;
    }

    private static bool TryMove(Parser parser, out string? fault)
    {
        fault = null;
        try
        {
            return parser.MoveNext();
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            fault =
                $"is not valid YAML at line {(error as YamlException)?.Start.Line ?? parser.Current?.End.Line ?? 1}";
            return false;
        }
    }

    private void Follow(ParsingEvent node, ReadOnlySpan<byte> yaml, Skeleton skeleton)
    {
        switch (node)
        {
            case DocumentStart:
                Documents++;
                return;
            case MappingStart or SequenceStart:
                open.Add(open.Count < MaxDepth ? new Collection(node is MappingStart) : throw PartList.TooComplex());
                HasCollection = true;
                return;
            case MappingEnd or SequenceEnd:
                open.RemoveAt(open.Count - 1);
                break;
            case Scalar key when open is [.., { IsAtKey: true } mapping]:
                mapping.Key = key.Value[..Math.Min(key.Value.Length, Labels.MaxBytes)];
                break;
            case Scalar { Value.Length: > 0 } scalar when !open.Exists(collection => collection.IsAtKey):
                Add(scalar, yaml, skeleton);
                break;
            case not (Scalar or AnchorAlias):
                return;
        }

        if (open is [.., var parent])
        {
            parent.Nodes++;
        }
    }

    private void Add(Scalar scalar, ReadOnlySpan<byte> yaml, Skeleton skeleton)
    {
        var (start, end) = (OffsetOf(scalar.Start), OffsetOf(scalar.End));
        var isWanted = filter(yaml[start..end], Escaping.None);
        if (isWanted && YamlScalars.Locate(yaml[..end], start, scalar.Style) is { } text)
        {
            parts.Add(new Part(CurrentPath(), text.Range, text.Escaping));
        }
        else if (scalar.Value.Length <= Labels.MaxBytes && open.Count <= Labels.MaxDepth)
        {
            parts.AddLabel(CurrentPath(), scalar.Value);
        }
        else if (Claim.MayBe(yaml[start..end]))
        {
            parts.AddClaim(CurrentPath(), yaml[start..end].Trim((byte)'\'').ToName());
        }

        int OffsetOf(Mark mark) => skeleton.OffsetOf((int)Math.Min(mark.Index, skeleton.Text.Length));
    }

    private string[] CurrentPath()
    {
        var keys = open.Select(collection => collection.Key ?? collection.Nodes.ToString(CultureInfo.InvariantCulture));
        return Documents > 1 ? [$"document {Documents}", .. keys] : [.. keys];
    }

    private sealed class Collection(bool isMapping)
    {
        /// <summary>How many keys, values and items it has had.</summary>
        public int Nodes { get; set; }

        public string? Key { get; set; }

        public bool IsAtKey => isMapping && Nodes % 2 == 0;
    }
}
