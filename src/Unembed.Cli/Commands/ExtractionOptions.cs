using System.CommandLine;
using System.Globalization;
using Microsoft.AspNetCore.Http;

namespace Unembed.Cli.Commands;

/// <summary>The options of every command that extracts.</summary>
internal sealed class ExtractionOptions
{
    private readonly Option<string> baseUrl = new("--base-url")
    {
        Description = "What stands before each file's name in the rewritten content.",
        HelpName = "URL",
        DefaultValueFactory = _ => BaseUrl.Default.ToString(),
    };

    private readonly Option<string[]> types = new("--types")
    {
        Description =
            "What to extract: all, or a list of images (the default), documents, media, fonts and types such as png.",
        HelpName = "LIST",
    };

    private readonly Option<long> minBytes =
        new("--min-bytes") { Description = "Leave smaller files inline.", HelpName = "N" };
    private readonly Option<string> skip =
        new("--skip") { Description = "Leave inline what matching elements embed.", HelpName = "CSS-SELECTOR" };
    private readonly Option<bool> svg = new("--svg") { Description = "Extract SVG too, where it can run no script and load nothing." };
    private readonly Option<bool> noEntityAttributes = new("--no-entity-attributes")
    {
        Description = "Write URLs only, without Drupal's data-entity attributes.",
    };

    private readonly Option<int> maxRecordBytes = Limit("--max-record-bytes", "The size of one document or record.", Limits.Default.MaxRecordBytes);
    private readonly Option<int> maxNesting = Limit("--max-nesting", "How deeply elements may nest.", Limits.Default.MaxNesting);
    private readonly Option<int> maxElements = Limit("--max-elements", "How many elements one document may have.", Limits.Default.MaxElements);
    private readonly Option<int> maxImages = Limit("--max-images", "How many images one document may embed.", Limits.Default.MaxImages);

    public IEnumerable<Option> All => [baseUrl, types, minBytes, skip, svg, noEntityAttributes, .. LimitOptions];

    public IEnumerable<Option> LimitOptions => [maxRecordBytes, maxNesting, maxElements, maxImages];

    /// <exception cref="CommandException">A value is faulty.</exception>
    public UnembedOptions Read(ParseResult call) => CommandException.WrongCallIfFaulty(() => new UnembedOptions
    {
        BaseUrl = BaseUrl.Parse(call.GetRequiredValue(baseUrl)),
        Selection = new ImageSelection
        {
            Types = call.GetValue(types) is { Length: > 0 } lists ? [.. lists.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries))] : null,
            MinBytes = AtLeast(0, minBytes, call),
            Skip = call.GetValue(skip),
            Svg = call.GetValue(svg),
        },
        EntityAttributes = !call.GetValue(noEntityAttributes),
        Limits = new Limits
        {
            MaxRecordBytes = AtLeast(1, maxRecordBytes, call),
            MaxNesting = AtLeast(1, maxNesting, call),
            MaxElements = AtLeast(1, maxElements, call),
            MaxImages = AtLeast(1, maxImages, call),
        },
    });

    /// <summary>The selection as the service takes it. What the call leaves out is left to the service's settings.</summary>
    public QueryString SelectionQuery(ParseResult call) => QueryString.Create(
        new (Option Option, string Name, string? Value)[]
        {
            (types, "types", string.Join(',', call.GetValue(types) ?? [])),
            (minBytes, "minBytes", call.GetValue(minBytes).ToString(CultureInfo.InvariantCulture)),
            (skip, "skip", call.GetValue(skip)),
            (svg, "svg", call.GetValue(svg).ToString()),
            (noEntityAttributes, "entityAttributes", (!call.GetValue(noEntityAttributes)).ToString()),
        }.Where(parameter => call.Gives(parameter.Option)).Select(parameter => KeyValuePair.Create(parameter.Name, parameter.Value)));

    private static Option<int> Limit(string name, string description, int value) =>
        new(name) { Description = description, HelpName = "N", DefaultValueFactory = _ => value };

    private static T AtLeast<T>(T least, Option<T> option, ParseResult call)
        where T : struct, IComparable<T> =>
        call.GetValue(option) is var value && value.CompareTo(least) >= 0 ? value : throw new FormatException($"{option.Name} must be {least} or more.");
}
