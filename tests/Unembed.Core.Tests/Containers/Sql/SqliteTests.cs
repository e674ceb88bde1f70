using Unembed.Testing.Databases;

namespace Unembed.Core.Tests.Containers.Sql;

public sealed class SqliteTests(SqliteShell shell) : DatabaseTests(shell), IClassFixture<SqliteShell>
{
    protected override string TextType => "text COLLATE NOCASE";

    protected override string BytesType => "blob";

    protected override string[][] DumpOptions => [[], ["--preserve-rowids"]];

    [Fact]
    public Task SampleSite_RewrittenOrPatched_IsTheSame() => AssertSampleAgreesAsync(SampleDumps.Read("sqlite"));
}
