using Unembed.Containers.Streams;
using Unembed.Layers;
using Unembed.Layers.Json;

namespace Unembed.Containers.Json;

/// <summary>
/// Reads JSON of any shape and size: it walks through envelopes token by token, and holds only the records within.
/// </summary>
internal sealed class JsonReader(ExportWindow window) : RecordReader(window)
{
    private readonly Stack<JsonEnvelope> envelopes = new();
    private readonly JsonSearch search = new();
    private long topLevelValues;

    public override string Place =>
        (topLevelValues, JsonPointer.Of(Envelope?.MemberPath ?? [])) switch
        {
            ( <= 1, var pointer) => pointer,
            (var number, "") => $"value {number}",
            var (number, pointer) => $"value {number}, {pointer}",
        };

    private JsonEnvelope? Envelope => envelopes.TryPeek(out var envelope) ? envelope : null;

    public override async ValueTask<RecordFrame?> ReadAsync(CancellationToken cancellation)
    {
        while (await PassWhiteSpaceAsync(cancellation))
        {
            Start = Window.Position;
            var (envelope, next) = (Envelope, Window.Unread.Span[0]);
            if (envelope is not null && TryPassPunctuation(envelope, next))
            {
                continue;
            }

            if (envelope is not null && PunctuationFault(envelope, next) is { } fault)
            {
                return Malformed($"The JSON {fault} at byte {Start.Offset}.");
            }

            var isKey = envelope is { IsArray: false, Expects: not JsonExpectation.Value } && next == '"';
            if (await (isKey ? ReadKeyAsync(envelope!, cancellation) : ReadValueAsync(envelope, cancellation)) is { } frame)
            {
                return frame;
            }
        }

        if (envelopes.Count == 0)
        {
            return null;
        }

        Start = Window.Position;
        envelopes.Clear();
        return Malformed($"The JSON ends at byte {Start.Offset} with an array or object still open, so the export may be cut short.");
    }

    public override RecordContent Search(ReadOnlySpan<byte> record, PartFilter filter)
    {
        var content = search.InRecord(record, filter, Start.Line);
        if (content.Contents is null || Envelope is not { } envelope)
        {
            return content;
        }

        var path = envelope.MemberPath;
        var scope = envelope.Table ?? JsonPointer.Of(envelope.IsArray ? envelope.Path : path);
        return content with { Path = path, Scope = scope };
    }

    private bool TryPassPunctuation(JsonEnvelope envelope, byte next)
    {
        switch (envelope.Expects, (char)next)
        {
            case (JsonExpectation.CommaOrEnd or JsonExpectation.Anything, ','):
                envelope.Expects = JsonExpectation.Member;
                break;
            case (JsonExpectation.Colon, ':'):
                envelope.Expects = JsonExpectation.Value;
                break;
            case (JsonExpectation.MemberOrEnd or JsonExpectation.CommaOrEnd or JsonExpectation.Anything, _) when next == envelope.Closer:
                envelopes.Pop();
                break;
            default:
                return false;
        }

        Window.Pass(1);
        return true;
    }

    /// <summary>Finds punctuation that is missing or too much, and sets the envelope to go on after it.</summary>
    private static string? PunctuationFault(JsonEnvelope envelope, byte next)
    {
        var fault = envelope.Expects switch
        {
            JsonExpectation.Colon => "lacks a colon",
            JsonExpectation.CommaOrEnd => "lacks a comma",
            _ when next == ',' || next == envelope.Closer => "lacks a value, or has a comma too many,",
            JsonExpectation.Member or JsonExpectation.MemberOrEnd when !envelope.IsArray && next != '"' =>
                "lacks a key",
            _ => null,
        };
        if (fault is not null)
        {
            var isValueNext = envelope.Expects == JsonExpectation.Colon && next != ',' && next != envelope.Closer;
            envelope.Expects = isValueNext ? JsonExpectation.Value : JsonExpectation.Anything;
        }

        return fault;
    }

    private async ValueTask<RecordFrame?> ReadKeyAsync(JsonEnvelope envelope, CancellationToken cancellation)
    {
        var (shape, probe) = await ProbeAsync(isItem: false, cancellation);
        if (shape != JsonShape.Record)
        {
            return await SkipAsync(shape, probe, cancellation);
        }

        (envelope.Key, envelope.Expects) = (UnreadString(probe.Length), JsonExpectation.Colon);
        Window.Pass(probe.Length);
        return null;
    }

    /// <summary>Gives <see langword="null"/> where it has entered an envelope.</summary>
    private async ValueTask<RecordFrame?> ReadValueAsync(JsonEnvelope? envelope, CancellationToken cancellation)
    {
        if (envelope is null)
        {
            topLevelValues++;
        }
        else
        {
            (envelope.Index, envelope.Expects) = (envelope.Index + 1, JsonExpectation.CommaOrEnd);
        }

        var (shape, probe) = await ProbeAsync(envelope?.IsArray ?? false, cancellation);
        var first = (char)Window.Unread.Span[0];
        if (shape == JsonShape.Envelope && envelopes.Count < JsonSyntax.MaxDepth)
        {
            var isArray = first == '[';
            var table = isArray && envelope?.Key == "data" ? envelope.Table : null;
            envelopes.Push(
                new JsonEnvelope(envelope?.MemberPath ?? [], isArray, isArray || probe.IsCrowded) { Table = table });
            Window.Pass(1);
            return null;
        }

        if (shape != JsonShape.Record)
        {
            return await SkipAsync(shape, probe, cancellation);
        }

        if (envelope is { Key: "name", Path.Length: 1 } && first == '"' && probe.Length <= Labels.MaxBytes)
        {
            envelope.Table = UnreadString(probe.Length);
        }

        return new RecordFrame(probe.Length, envelope is null || envelope.HoldsDocuments || probe.HasId);
    }

    private async ValueTask<(JsonShape Shape, JsonProbe Probe)> ProbeAsync(bool isItem, CancellationToken cancellation)
    {
        while (true)
        {
            var probe = new JsonProbe(isItem, Window.Limit);
            var shape = probe.Run(Window.Unread.Span, Window.IsAtEnd);
            if (shape != JsonShape.Unknown)
            {
                return (shape, probe);
            }

            await Window.ReadMoreAsync(cancellation);
        }
    }

    private async ValueTask<RecordFrame> SkipAsync(JsonShape shape, JsonProbe probe, CancellationToken cancellation)
    {
        await Window.HoldAsync(JsonSkipper.LookAhead, cancellation);
        var skipper = new JsonSkipper(Window.Unread.Span, shape == JsonShape.Malformed, isTopLevel: Envelope is null);
        while (!skipper.IsDone)
        {
            var isAtEnd = !await Window.HoldAsync(JsonSkipper.LookAhead + 1, cancellation);
            Window.Pass(skipper.Take(Window.Unread.Span, isAtEnd));
        }

        Envelope?.Expects = JsonExpectation.Anything;
        var fault = shape == JsonShape.Envelope ? JsonSyntax.TooDeep : probe.Fault;
        return shape == JsonShape.TooLarge
            ? RecordFrame.Failed(ExportFindings.TooLarge(Window, Start.Line))
            : Malformed($"The record from byte {Start.Offset} to {Window.Position.Offset} {fault}.");
    }

    private async ValueTask<bool> PassWhiteSpaceAsync(CancellationToken cancellation)
    {
        while (await Window.HoldAsync(1, cancellation))
        {
            var count =
                Window.Unread.Span.IndexOfAnyExcept(Envelope is null ? JsonSyntax.Padding : JsonSyntax.WhiteSpace);
            Window.Pass(count < 0 ? Window.Unread.Length : count);
            if (count >= 0)
            {
                return true;
            }
        }

        return false;
    }

    private string UnreadString(int length) => JsonEscaping.Instance.ToName(Window.Unread.Span[1..(length - 1)]);

    private RecordFrame Malformed(string cause) => RecordFrame.Failed(ExportFindings.Malformed(cause, Start.Line));
}
