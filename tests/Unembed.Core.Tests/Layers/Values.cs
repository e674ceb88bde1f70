using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Unembed.Core.Tests.Exports;

namespace Unembed.Core.Tests.Layers;

internal static partial class Values
{
    /// <summary>Rewrites one value of unknown kind, as the <c>body</c> of a JSON record.</summary>
    public static async Task<(string Value, Rewritten Result)> RewriteAsync(string value, ExportRun? run = null)
    {
        var result = await (run ?? new("a.json")).RunAsync(JsonSerializer.SerializeToUtf8Bytes(new { body = value }));
        return (JsonSerializer.Deserialize<Dictionary<string, string>>(result.Output)!["body"], result);
    }

    /// <summary>Turns <c>&lt;&lt;text&gt;&gt;</c> into a serialized string, and <c>[[text]]</c> into a custom object's body.</summary>
    public static string Counted(string template)
    {
        while (template.IndexOf(">>", StringComparison.Ordinal) is >= 0 and var end)
        {
            var start = Opener().Match(template[..end]).Index;
            var text = template[(start + 2)..end];
            template = $"{template[..start]}s:{Encoding.UTF8.GetByteCount(text)}:\"{text}\";{template[(end + 2)..]}";
        }

        return Body().Replace(template, body => $"{Encoding.UTF8.GetByteCount(body.Groups[1].Value)}:{{{body.Groups[1].Value}}}");
    }

    [GeneratedRegex("<<(?!img|p[ >])", RegexOptions.RightToLeft)]
    private static partial Regex Opener();

    [GeneratedRegex(@"\[\[(.*)\]\]")]
    private static partial Regex Body();
}
