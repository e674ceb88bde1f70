using NetArchTest.Rules;

namespace Unembed.Core.Tests;

public sealed class ArchitectureTests
{
    /// <summary>Each folder of Core may use only those before it. Images is the public namespace within Media.</summary>
    private static readonly string[] Folders =
    [
        "Settings", "Text", "Media", "Images", "Files", "Folders", "Layers", "Payloads", "Policies", "Markup", "Fields",
        "Rewriting", "Rows", "Containers", "Exports", "Reports", "Migrations", "Verification",
    ];

    private static readonly Types Core = Types.InAssembly(typeof(Unembedder).Assembly);

    [Fact]
    public void Folders_AreAllListed() => Assert.Empty(
        typeof(Unembedder).Assembly.GetTypes()
            .Select(type => type.Namespace?.Split('.'))
            .Select(parts => parts is ["Unembed", var folder, ..] ? folder : null)
            .OfType<string>()
            .Except(Folders));

    [Fact]
    public void Folder_UsesNoneThatComesAfterIt() =>
        Assert.Empty(Folders[..^1].SelectMany((folder, index) => Users(folder, Folders[(index + 1)..])));

    [Fact]
    public void Container_UsesNoOther()
    {
        string[] containers = [.. Directory.GetDirectories(Repository.PathOf("src/Unembed.Core/Containers"))
            .Select(folder => $"Containers.{Path.GetFileName(folder)}")
            .Except(["Containers.Streams"])];

        Assert.Empty(containers.SelectMany(container => Users(container, containers.Except([container]))));
    }

    [Fact]
    public void Verification_SharesNoCodeWithTheRewriter() =>
        Assert.Empty(Users(
            "Verification", ["Layers", "Payloads", "Markup", "Fields", "Rewriting", "Rows", "Containers", "Exports"]));

    private static IEnumerable<string> Users(string folder, IEnumerable<string> forbidden) => Core
        .That().ResideInNamespace($"Unembed.{folder}")
        .ShouldNot().HaveDependencyOnAny([.. forbidden.Select(other => $"Unembed.{other}")])
        .GetResult().FailingTypes.Select(type => $"{type.FullName}: {type.Explanation}");
}
