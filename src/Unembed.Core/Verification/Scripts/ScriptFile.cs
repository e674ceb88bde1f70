using System.Globalization;
using System.Text;
using Unembed.Verification.Dumps;
using Unembed.Verification.Syntaxes;

namespace Unembed.Verification.Scripts;

/// <summary>Reads a patch or an undo file a statement at a time, and sees that it begins and ends as one.</summary>
internal sealed class ScriptFile(string path, bool isUndo, CancellationToken cancellation) : IDisposable
{
    private const int NewestVersion = 2;

    private static readonly Lines Syntax = new();

    private readonly TextWindow window = ExportText.Plain.Open(path, cancellation);
    private long number;
    private int length;
    private bool hasEndLine;

    public bool IsUndo => isUndo;

    /// <summary>Version 1 has no line that gives it, and none that marks its end.</summary>
    public int Version { get; private set; } = 1;

    /// <summary>The latest line that was read.</summary>
    public Place Place => new(Math.Max(1, number), 1);

    private static ReadOnlySpan<byte> Signature => "-- Written by Unembed. "u8;

    private static ReadOnlySpan<byte> VersionLine => "-- Format version "u8;

    private string EndLine => isUndo ? "-- End of the undo." : "-- End of the patch.";

    /// <summary>Whether a file may be a script at all. People keep files of their own beside them.</summary>
    public static bool IsOurs(string path)
    {
        try
        {
            using var text = ExportText.Plain.Open(path, CancellationToken.None);
            text.PassMark();
            return text.Peek(Signature.Length).Span.SequenceEqual(Signature);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return true;
        }
    }

    /// <summary>The engine that a script's first statement is for; none if it has no statement.</summary>
    public static Engine? EngineOf(string path)
    {
        using var text = ExportText.Plain.Open(path, CancellationToken.None);
        text.PassMark();
        var lines = Encoding.Latin1.GetString(text.Peek(4096).Span).Split('\n', StringSplitOptions.TrimEntries);
        return lines.FirstOrDefault(line => line is not ("" or ['-', ..]))?.Split(' ') switch
        {
            null => null,
            [['\\', ..], ..] or ["SET", "client_encoding" or "bytea_output", ..] => Engine.Postgres,
            ["SET" or "SELECT" or "USE", ..] => Engine.MySql,
            _ => Engine.Sqlite,
        };
    }

    /// <summary>Reads the comments at the top. Call it first.</summary>
    public void ReadHeader()
    {
        if (window.Peek(3).Span is [0xEF, 0xBB, 0xBF] or [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..])
        {
            throw Fault("It was saved with a byte order mark, which not every client reads. Migrate again.");
        }

        var first = ReadLine() ?? throw Fault("It is empty.");
        if (!first.Span.StartsWith(Signature))
        {
            throw Fault("It does not begin as Unembed's scripts do.");
        }

        if (first.Span[Signature.Length..].StartsWith("This embeds again"u8) != isUndo)
        {
            throw Fault(isUndo ? "This is a patch, and not an undo file." : "This is an undo file, and not a patch.");
        }

        while (window.Peek(length + 3).Span[length..].SequenceEqual("-- "u8))
        {
            ReadComment(ReadLine()!.Value.Span);
        }
    }

    /// <returns>The next statement, which is valid until another is read; <see langword="null"/> at the end.</returns>
    public ReadOnlyMemory<byte>? Next()
    {
        while (ReadLine() is { } line)
        {
            if (line.IsEmpty || line.Span.StartsWith("-- "u8))
            {
                ReadComment(line.Span);
                continue;
            }

            return hasEndLine ? throw Fault("This statement follows the script's last line.") : line;
        }

        if (Version > 1 && !hasEndLine)
        {
            throw Fault($"It is cut short: it ends here, and not with '{EndLine}'.");
        }

        return null;
    }

    public ScriptException Fault(string message) => new(Place, message);

    public void Dispose() => window.Dispose();

    private void ReadComment(ReadOnlySpan<byte> comment)
    {
        if (comment.StartsWith(VersionLine))
        {
            var digits = comment[VersionLine.Length..].TrimEnd((byte)'.');
            Version = int.TryParse(digits, CultureInfo.InvariantCulture, out var version) && version == NewestVersion
                ? version
                : throw Fault("Its format is of a version that this Unembed does not know.");
        }
        else if (Ascii.Equals(comment, EndLine))
        {
            hasEndLine = Version > 1 ? true : throw Fault("It has an end line, but no line that gives its version.");
        }
    }

    /// <summary>No value spans lines, so CRLF changes nothing.</summary>
    private ReadOnlyMemory<byte>? ReadLine()
    {
        window.Pass(length);
        length = window.Peek(Syntax).Length;
        if (length == 0)
        {
            return null;
        }

        number++;
        var written = window.Peek(length);
        var line = written.TrimEnd("\r\n"u8);
        if (written.Span[^1] != '\n' && !Ascii.Equals(line.Span, EndLine))
        {
            throw Fault("It is cut short within this line.");
        }

        return line.Span.ContainsAny("\0\r\u001A"u8)
            ? throw Fault("This line has a control character, at which a client may stop or start a new line.")
            : line;
    }

    private sealed class Lines : Syntax
    {
        public override string Noun => "line";

        public override Piece Read(ReadOnlySpan<byte> text) => new(After("\n"u8, text, 0));
    }
}
