using System.CommandLine;
using Unembed.Exports;
using Unembed.Fields;

namespace Unembed.Cli.Commands;

/// <summary>The options of the commands that read exports.</summary>
internal sealed class ExportOptions
{
    public Option<string[]> Fields { get; } = new("--field")
    {
        Description = "Search only matching fields. Can be repeated.",
        HelpName = "PATTERN",
    };

    public Option<string> Format { get; } = new("--format")
    {
        Description = "Overrides what names and bytes show: "
            + $"{string.Join(", ", Formats.All.Select(format => format.Name))}.",
        HelpName = "NAME",
    };

    /// <exception cref="CommandException">There is no such format.</exception>
    public Format? FormatOf(ParseResult call) =>
        call.GetValue(Format) is { } name ? CommandException.WrongCallIfFaulty(() => Formats.Named(name)) : null;

    /// <exception cref="FormatException">A pattern is faulty.</exception>
    public FieldPatterns PatternsOf(ParseResult call) => FieldPatterns.Parse(call.GetValue(Fields) ?? []);
}
