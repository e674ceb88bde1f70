using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace Unembed.Core.Tests.Layers;

/// <summary>One <c>php</c> process, which evaluates an expression on a string for each line that it is sent.</summary>
internal sealed class PhpProcess(Process process) : IDisposable
{
    private const string Script = """
        class Card { public $rank = 1.5; private $id = 'é'; function __construct(protected $html) {}
            function html() { return $this->html; } }
        set_error_handler(fn ($level, $message) => throw new Exception($message));
        while ($line = fgets(STDIN)) {
            [$code, $text] = array_map('base64_decode', explode(' ', $line));
            try { echo '+', base64_encode(eval("return $code;")), "\n"; }
            catch (Throwable $error) { echo '-', base64_encode($error->getMessage()), "\n"; }
        }
        """;

    /// <returns><see langword="null"/> where PHP is not installed.</returns>
    public static PhpProcess? TryStart()
    {
        try
        {
            var start = new ProcessStartInfo("php", ["-n", "-r", Script]);
            start.RedirectStandardInput = start.RedirectStandardOutput = true;
            return new PhpProcess(Process.Start(start)!);
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    /// <exception cref="FormatException">PHP raised an error or a notice.</exception>
    public string Evaluate(string expression, string text)
    {
        process.StandardInput.WriteLine($"{Base64(expression)} {Base64(text)}");
        var answer = process.StandardOutput.ReadLine() ?? throw new IOException("PHP has ended.");
        var result = Encoding.UTF8.GetString(Convert.FromBase64String(answer[1..]));
        return answer[0] == '+' ? result : throw new FormatException(result);
    }

    public void Dispose()
    {
        process.StandardInput.Close();
        process.WaitForExit();
        process.Dispose();
    }

    private static string Base64(string text) => Convert.ToBase64String(Encoding.UTF8.GetBytes(text));
}
