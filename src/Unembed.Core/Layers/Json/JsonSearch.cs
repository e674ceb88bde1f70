using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using Unembed.Text;

namespace Unembed.Layers.Json;

/// <summary>
/// Checks a JSON record and finds its wanted strings, in one pass that allocates only if there are some.
/// </summary>
/// <remarks>An instance serves one record after another, but not two at once.</remarks>
internal sealed class JsonSearch
{
    /// <summary>The deepest label that names a record is at <c>/data/nid/0/value</c>.</summary>
    private const int LabelDepth = 4;

    /// <summary>With <see cref="MaxPathBytes"/>, this bounds what a record of countless tiny values can cost.</summary>
    private const int MaxNodes = 500_000;

    private const int MaxPathBytes = 64 * 1024 * 1024;
    private const int None = -1;

    /// <summary>A digest may be written as an array of its bytes, each on an indented line.</summary>
    private const int FewestDigestBytes = 16;

    private const int LongestByteArray = 16 * 1024;

    /// <summary>The wanted strings, what holds them, and the short values that may say what they are.</summary>
    private readonly List<Node> nodes = [];

    private readonly List<Container> open = [];
    private int wanted;
    private bool isFull;

    /// <summary>
    /// For a malformed record it gives the predicate of a sentence that says what is wrong, and where.
    /// </summary>
    /// <exception cref="LimitExceededException">It has wanted strings, and too many values to name.</exception>
    public bool TryRun(
        ReadOnlySpan<byte> record, PartFilter filter, out Contents? contents, [NotNullWhen(false)] out string? fault)
    {
        var json = record.TrimStart(JsonSyntax.Padding);
        var tokens = new JsonTokens(json.TrimEnd(JsonSyntax.Padding));
        Read(ref tokens, record.Length - json.Length, filter);
        fault = tokens.Fault;
        contents = fault is null && wanted > 0 ? Describe(record) : null;
        return fault is null;
    }

    private void Read(ref JsonTokens tokens, int offset, PartFilter filter)
    {
        nodes.Clear();
        open.Clear();
        (wanted, isFull) = (0, false);
        Range key = default;
        while (tokens.Read())
        {
            var type = tokens.Type;
            var raw = (offset + tokens.Range.Start.Value)..(offset + tokens.Range.End.Value);
            if (type == JsonTokenType.PropertyName)
            {
                key = raw;
            }
            else if (type is JsonTokenType.EndObject or JsonTokenType.EndArray)
            {
                Close(offset + tokens.Consumed);
            }
            else if (type is JsonTokenType.StartObject or JsonTokenType.StartArray)
            {
                var node = NextNode(key, raw, Role.Container);
                var items = type == JsonTokenType.StartArray ? 0 : None;
                open.Add(new Container(nodes.Count, wanted, items, Start: offset + tokens.Consumed - 1));
                Add(node);
            }
            else
            {
                AddScalar(ref tokens, key, raw, filter);
            }
        }
    }

    private void AddScalar(ref JsonTokens tokens, Range key, Range raw, PartFilter filter)
    {
        var isString = tokens.Type == JsonTokenType.String;
        var node = NextNode(key, raw, Role.Container);
        var role = isString && filter(tokens.Value, JsonEscaping.Instance) ? Role.Wanted : 0;
        wanted += role == Role.Wanted ? 1 : 0;

        var isShort = (isString || tokens.Type == JsonTokenType.Number) && tokens.Value.Length <= Labels.MaxBytes;
        if (isShort && (node.Index == None || role == Role.Wanted))
        {
            role |= Role.Label;
        }

        // One signature of a list is enough to hold a value back.
        var mayBeDigest = isString && node.Index <= 0 && tokens.Value.Length >= Digests.Shortest;
        if (role == 0 && mayBeDigest && Claim.MayBe(tokens.Value))
        {
            role = Role.Claim;
        }

        if (role != 0)
        {
            Add(node with { Role = role });
        }
    }

    private void Add(Node node)
    {
        isFull |= nodes.Count == MaxNodes;
        if (!isFull)
        {
            nodes.Add(node);
        }
    }

    private Node NextNode(Range key, Range raw, Role role)
    {
        if (open.Count == 0)
        {
            return new Node(None, default, None, raw, role);
        }

        ref var parent = ref CollectionsMarshal.AsSpan(open)[^1];
        return new Node(parent.Node, key, parent.Items == None ? None : parent.Items++, raw, role);
    }

    /// <summary>Forgets a container that has neither a wanted string nor a possible name of the record.</summary>
    private void Close(int end)
    {
        var container = open[^1];
        open.RemoveAt(open.Count - 1);
        if (!isFull
            && container.WantedBefore == wanted
            && (open.Count >= LabelDepth || nodes[container.Node].Index > 0))
        {
            CollectionsMarshal.SetCount(nodes, container.Node);
        }

        var mayBeBytes = container.Items >= FewestDigestBytes && end - container.Start <= LongestByteArray;
        if (mayBeBytes && !isFull && nodes.Count == container.Node + 1)
        {
            nodes[^1] = nodes[^1] with { Raw = container.Start..end, Role = Role.Claim };
        }
    }

    private Contents Describe(ReadOnlySpan<byte> record)
    {
        if (isFull || CountPathBytes() > MaxPathBytes)
        {
            throw new LimitExceededException(
                "RecordComplexity",
                $"The JSON record has more than {MaxNodes} values, or their paths are too long. Split it into smaller records.");
        }

        var (values, labels) = (new List<Part>(wanted), new Labels());
        var paths = new string[nodes.Count][];
        foreach (var (i, node) in nodes.Index())
        {
            var key = node.Index == None
                ? JsonEscaping.Instance.ToName(record[node.Key])
                : node.Index.ToString(CultureInfo.InvariantCulture);
            paths[i] = node.Parent == None ? [] : [.. paths[node.Parent], key];
            if (node.Role.HasFlag(Role.Wanted))
            {
                values.Add(new Part(paths[i], node.Raw, JsonEscaping.Instance));
            }

            if (node.Role.HasFlag(Role.Label))
            {
                labels.Add(paths[i], JsonEscaping.Instance.ToName(record[node.Raw]));
            }

            if (node.Role.HasFlag(Role.Claim))
            {
                labels.AddClaim(paths[i], JsonEscaping.Instance.ToName(record[node.Raw]));
            }
        }

        return new Contents(values, labels) { IsTree = true, IsClosed = true };
    }

    private long CountPathBytes()
    {
        var sizes = new long[nodes.Count];
        foreach (var (i, node) in nodes.Index())
        {
            var key = node.Index == None ? node.Key.End.Value - node.Key.Start.Value : 0;
            sizes[i] = node.Parent == None ? 0 : sizes[node.Parent] + key + sizeof(long);
        }

        return sizes.Sum();
    }

    [Flags]
    private enum Role
    {
        Container = 0,
        Wanted = 1,
        Label = 2,
        Claim = 4,
    }

    private readonly record struct Node(int Parent, Range Key, int Index, Range Raw, Role Role);

    /// <param name="Node">Its place among the nodes.</param>
    /// <param name="WantedBefore">How many wanted strings precede it.</param>
    /// <param name="Items">How many items an array has had; <see cref="None"/> for an object.</param>
    /// <param name="Start">The offset of its bracket.</param>
    private record struct Container(int Node, int WantedBefore, int Items, int Start);
}
