using Unembed.Rows;

namespace Unembed.Containers.Sql;

/// <summary>What decides where a token ends. A dump's own statements can change all but the dialect.</summary>
/// <param name="Dialect">Whose SQL it is.</param>
/// <param name="HasBackslashEscapes">Whether a backslash is special in an ordinary string.</param>
/// <param name="Delimiter">What ends a statement.</param>
internal sealed record SqlSyntax(SqlDialect Dialect, bool HasBackslashEscapes, byte[] Delimiter)
{
    public bool HasOwnDelimiter => Delimiter is not [(byte)';'];

    public static SqlSyntax Of(SqlDialect dialect) => new(dialect, dialect == SqlDialect.MySql, [(byte)';']);
}
