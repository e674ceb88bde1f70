using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.Json.Nodes;

namespace Unembed.Functions.Tests;

/// <summary>
/// The extensions in <c>.azurefunctions</c> run inside the host, which supplies some assemblies itself.
/// </summary>
public sealed class HostExtensionTests
{
    /// <summary>The host runs on .NET 8 or later, and has had System.Memory.Data 8 since 4.1037.</summary>
    private const int HostMajorVersion = 8;

    /// <summary>The host hands out its own, whatever version is asked for.</summary>
    private const string AnyVersionWillDo = "Microsoft.Extensions.DependencyInjection.Abstractions";

    private static readonly string Folder = Path.Combine(
        Repository.PathOf("src/Unembed.Functions"),
        Path.GetRelativePath(Repository.PathOf("tests/Unembed.Functions.Tests"), AppContext.BaseDirectory),
        ".azurefunctions");

    [Fact]
    public void Extensions_AsBuilt_AskTheHostForNothingNewerThanItHas()
    {
        var shipped = Directory.GetFiles(Folder, "*.dll");
        var fromTheHost = shipped.SelectMany(ReferencesOf)
            .Where(reference => !shipped.Contains(Path.Combine(Folder, $"{reference.Name}.dll")))
            .Where(reference => reference.Name.Split('.') is ["System", ..] or ["Microsoft", "Extensions", ..])
            .Where(reference => reference.Name != AnyVersionWillDo)
            .ToList();

        Assert.Contains(fromTheHost, reference => reference.Name == "System.Memory.Data");
        Assert.All(fromTheHost, reference => Assert.InRange(reference.Major, 0, HostMajorVersion));
    }

    /// <summary>
    /// A pin must not hold the host's half of Durable Functions back when the worker's half is updated.
    /// </summary>
    [Fact]
    public void DurableExtension_AsBuilt_IsTheOneThatItsWorkerHalfAsksFor()
    {
        var asked = typeof(Microsoft.Azure.Functions.Worker.DurableClientAttribute).Assembly.CustomAttributes
            .Single(attribute => attribute.AttributeType.Name == "ExtensionInformationAttribute")
            .ConstructorArguments;

        var built = JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, "function.deps.json")))!["libraries"]!;

        Assert.NotNull(built[$"{asked[0].Value}/{asked[1].Value}"]);
    }

    private static List<(string Name, int Major, string From)> ReferencesOf(string assembly)
    {
        using var file = new PEReader(File.OpenRead(assembly));
        var metadata = file.GetMetadataReader();
        return
        [
            .. metadata.AssemblyReferences.Select(metadata.GetAssemblyReference).Select(reference =>
                (metadata.GetString(reference.Name), reference.Version.Major, Path.GetFileName(assembly))),
        ];
    }
}
