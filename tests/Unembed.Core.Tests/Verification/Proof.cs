using Unembed.Core.Tests.Exports;
using Unembed.Verification;

namespace Unembed.Core.Tests.Verification;

/// <summary>Lets the verifier judge what was rewritten in memory.</summary>
internal static class Proof
{
    /// <returns><see langword="null"/> where the output is verified.</returns>
    public static string? ProblemIn(string name, byte[] export, Rewritten result)
    {
        using var folder = new ScratchFolder();
        folder.Write("in/" + name, export);
        folder.Write("out/content/" + name, result.Output);
        foreach (var file in result.Files.Records)
        {
            folder.Write("out/files/" + file.Filename, result.Files.ContentOf(file.Filename));
        }

        var verdict = new Verifier(folder.PathOf("in"), folder.PathOf("out")).Run(default);
        return verdict.Problems is [var problem, ..] ? $"{problem.Path}:{problem.Place}: {problem.Message}" : null;
    }
}
