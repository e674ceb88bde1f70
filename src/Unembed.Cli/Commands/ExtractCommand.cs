using System.CommandLine;
using Unembed.Cli.Migrating;
using Unembed.Exports;
using Unembed.Files;
using Unembed.Folders;
using Unembed.Pipeline.Endpoints;
using Unembed.Rewriting;

namespace Unembed.Cli.Commands;

/// <summary><c>extract</c> and <c>sanitize</c>: one document or export in, and the same out.</summary>
internal sealed class ExtractCommand
{
    private readonly Argument<string?> file = new("FILE") { Description = "A document or an export. Without one, standard input.", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<string> files = new("--files") { Description = "The folder for the images.", HelpName = "DIR", DefaultValueFactory = _ => "files" };
    private readonly Option<bool> json = new("--json") { Description = "Print what the webhook would answer." };
    private readonly ExportOptions exports = new();
    private readonly ExtractionOptions extraction = new();
    private readonly Option<string>? policy;

    private ExtractCommand(Option<string>? policy) => this.policy = policy;

    public static Command Create() => new ExtractCommand(policy: null).Build("extract", "Turn the images embedded in one document or export into files.");

    public static Command CreateSanitize() => new ExtractCommand(PolicyArgument.Option("safe")).Build("sanitize", "Extract, then apply a policy.");

    private Command Build(string name, string description)
    {
        var command = new Command(name, description) { file, files, json, exports.Format, exports.Fields };
        command.AddOptions(policy is null ? extraction.All : [policy, .. extraction.All]);
        command.SetAction(RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult call, CancellationToken cancellation)
    {
        var options = extraction.Read(call) with { Policy = policy is null ? null : PolicyArgument.Resolve(call.GetRequiredValue(policy)) };
        var (path, store) = (call.GetValue(file), StoreIn(call.GetRequiredValue(files)));
        var given = exports.FormatOf(call);
        using var opened = Open(path);
        var name = path is null or "-" ? "standard input" : path;
        var (identity, input) = await IdentifyAsync(name, given, opened, cancellation);
        var format = identity.Format ?? Formats.Html;
        var head = identity.Head!;
        options = options with { IsHtmlAGuess = identity.Format is null };
        var isPage = format == Formats.Html && identity.Obstacle is null && !head.IsBinary;
        if (isPage && !head.IsGzip)
        {
            return await RewriteDocumentAsync(input, store, options, call.GetValue(json), cancellation);
        }

        // Untrusted HTML must not get round the policy by beginning like something else.
        var isTakenForPage = (given ?? Formats.Of(name) ?? Formats.Html) == Formats.Html;
        if (options.Policy is not null && isTakenForPage && !isPage)
        {
            RefuseToSkipPolicy(format, hasFields: call.Gives(exports.Fields));
        }

        if (isPage)
        {
            RefuseToFilterValue(head.Content.ToArray(), options);
        }

        if (call.GetValue(json))
        {
            throw CommandException.WrongCall("--json is for one HTML document. For a report on an export, use unembed migrate.");
        }

        var rewriter = CommandException.WrongCallIfFaulty(() => new ExportRewriter(store, options, exports.PatternsOf(call), format));
        return await PipedExport.RewriteAsync(rewriter, name, input, cancellation);
    }

    /// <returns>What the input is, and a stream that still gives all of it.</returns>
    private static async Task<(ExportIdentity Identity, Stream Input)> IdentifyAsync(
        string name, Format? given, Stream input, CancellationToken cancellation)
    {
        var slice = ExportSlice.Piped(name);
        var bytes = slice.BytesIn(input);
        var identity = await ExportIdentity.OfAsync(slice, given, bytes, cancellation).AsTask().WaitAsync(cancellation);
        if (!input.CanSeek)
        {
            return (identity, bytes);
        }

        input.Position = 0;
        return (identity, input);
    }

    private static void RefuseToSkipPolicy(Format format, bool hasFields)
    {
        if (format == Formats.Html)
        {
            throw CommandException.Failed("The input is binary, so no policy can be applied to it.");
        }

        if (!hasFields)
        {
            throw CommandException.WrongCall(
                $"The input looks like {format.Name}, in which a policy filters only some fields. "
                + $"Give --format {format.Name} and name those with --field, or --format html if it is a page.");
        }
    }

    /// <summary>Filtering it would corrupt it, and passing it would let a page get round the policy.</summary>
    private static void RefuseToFilterValue(ReadOnlyMemory<byte> text, UnembedOptions options)
    {
        if (options is { IsHtmlAGuess: true, Policy: not null } && UnnamedInput.IsValue(text, options.Limits))
        {
            throw CommandException.WrongCall(
                "The input looks like a serialized, counted or signed value, which a policy for pages would corrupt. "
                + "Give --format html if it is a page.");
        }
    }

    private static async Task<int> RewriteDocumentAsync(
        Stream input, IFileStore store, UnembedOptions options, bool asJson, CancellationToken cancellation)
    {
        var unembedder = CommandException.WrongCallIfFaulty(() => new Unembedder(store, options));
        var html = await ReadAsync(input, options.Limits, cancellation);
        RefuseToFilterValue(html, options);
        var result = await unembedder.RewriteAsync(html, cancellation: cancellation);

        await using var output = Console.OpenStandardOutput();
        if (asJson)
        {
            await ResponseFor(result, options).WriteToAsync(output, cancellation);
            output.WriteByte((byte)'\n');
            return ExitStatus.Done;
        }

        await result.WriteToAsync(output, cancellation);
        foreach (var finding in result.Findings)
        {
            Console.Error.WriteLine(Printable.Line($"line {finding.Line}: {finding.Code}: {finding.Message}"));
        }

        return ExitStatus.Done;
    }

    private static RememberingFileStore StoreIn(string folder) => string.IsNullOrWhiteSpace(folder) || File.Exists(folder)
        ? throw CommandException.WrongCall("--files must name a folder.")
        : new RememberingFileStore(new DiskFileStore(new DiskFolder(folder, staging: folder)));

    private static SanitizeResponse ResponseFor(DocumentResult result, UnembedOptions options)
    {
        try
        {
            return SanitizeResponse.ForDocument(result, options.Policy?.Name);
        }
        catch (FormatException error)
        {
            throw CommandException.Failed($"{error.Message} Leave out --json to keep them.");
        }
    }

    private static async Task<ReadOnlyMemory<byte>> ReadAsync(Stream input, Limits limits, CancellationToken cancellation)
    {
        var size = input.CanSeek ? input.Length : 0;
        using var html = new MemoryStream(size <= limits.MaxRecordBytes ? (int)size : throw TooLarge(limits));
        var buffer = new byte[64 * 1024];
        for (int read; (read = await ReadMoreAsync()) > 0;)
        {
            html.Write(buffer, 0, html.Length + read <= limits.MaxRecordBytes ? read : throw TooLarge(limits));
        }

        return html.GetBuffer().AsMemory(0, (int)html.Length);

        // A read of a pipe can last for ever and cannot be cancelled, so the wait for it is.
        Task<int> ReadMoreAsync() => input.CanSeek
            ? Task.FromResult(input.Read(buffer))
            : input.ReadAsync(buffer, cancellation).AsTask().WaitAsync(cancellation);
    }

    private static Stream Open(string? path) => path switch
    {
        null when !Console.IsInputRedirected => throw CommandException.WrongCall("Give a FILE, or a document on standard input."),
        null or "-" => Console.OpenStandardInput(),
        _ when Directory.Exists(path) => throw CommandException.WrongCall($"{path} is a folder. Use unembed migrate for that."),
        _ when !File.Exists(path) => throw CommandException.WrongCall($"There is no file {path}."),
        _ => File.OpenRead(path),
    };

    private static CommandException TooLarge(Limits limits) => CommandException.Failed(
        $"The document is larger than the limit {nameof(Limits.MaxRecordBytes)}, which is {limits.MaxRecordBytes} bytes. Raise it with --max-record-bytes.");
}
