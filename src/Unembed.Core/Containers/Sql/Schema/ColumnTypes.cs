using System.Buffers.Text;
using Unembed.Rows;
using static Unembed.Rows.ColumnTraits;

namespace Unembed.Containers.Sql.Schema;

/// <summary>What each dialect's types can hold.</summary>
internal static class ColumnTypes
{
    private const int MediumBytes = (1 << 24) - 1;

    /// <param name="tokens">At the type.</param>
    /// <param name="name">The column's name.</param>
    /// <param name="scope">Where a domain is looked for.</param>
    public static DefinedColumn Read(SqlLexer tokens, string name, TableName scope)
    {
        tokens.Take("NATIONAL"u8);
        var type = tokens.TakeTable(scope);
        var word = tokens.Take("VARYING"u8) ? "varchar" : type?.Table.ToLowerInvariant();
        var length = TakeLength(ref tokens);
        var (traits, capacity) = tokens.Syntax.Dialect switch
        {
            SqlDialect.MySql => InMySql(word, length),
            SqlDialect.Postgres => InPostgres(word, length),

            // SQLite takes any value of any length.
            SqlDialect.Sqlite => (InCommon(word, length).Traits & Binary, 0),
            _ => InCommon(word, length),
        };
        var isPostgres = tokens.Syntax.Dialect == SqlDialect.Postgres;
        if (isPostgres && tokens.IsAny("[ ARRAY"u8))
        {
            traits = ArrayOf(traits);
        }

        var mayBeDomain = isPostgres && traits.HasFlag(Typed);
        return new DefinedColumn(new SqlColumn(name, traits, capacity), mayBeDomain ? type : null);
    }

    /// <summary>A column whose type has proved to be a domain, which is based on <paramref name="type"/>.</summary>
    public static SqlColumn InDomain(SqlColumn column, SqlColumn type)
    {
        var traits = column.Is(ColumnTraits.Array) ? ArrayOf(type.Traits) : type.Traits;
        return column with { Traits = (column.Traits & ~Typed) | traits, Capacity = type.Capacity };
    }

    /// <summary>
    /// An array is written as text, whatever its elements are. Bytes and JSON in it are escaped once more.
    /// </summary>
    private static ColumnTraits ArrayOf(ColumnTraits element)
    {
        var array = (element & ~(Binary | ColumnTraits.Json)) | ColumnTraits.Array | Respelled;
        return element.HasFlag(Binary) ? array | Typed : array;
    }

    private static int TakeLength(ref SqlLexer tokens)
    {
        var inside = tokens;
        if (!inside.Take("("u8))
        {
            return 0;
        }

        tokens.SkipTerm();
        return Utf8Parser.TryParse(inside.Token, out int length, out _) ? length : 0;
    }

    private static (ColumnTraits Traits, int Capacity) InCommon(string? type, int length) => type switch
    {
        "varchar" or "nvarchar" or "varchar2" => (None, length),
        "char" or "character" or "nchar" or "bpchar" => (Padded, length),
        "varbinary" => (Binary | CountsBytes, length),
        "blob" or "tinyblob" or "mediumblob" or "longblob" or "bytea" => (Binary, 0),

        // It fills up a shorter value with zero bytes.
        "binary" => (Binary | Typed, 0),
        "enum" or "set" => (Typed, 0),
        "json" or "jsonb" => (ColumnTraits.Json, 0),
        _ => (None, 0),
    };

    private static (ColumnTraits Traits, int Capacity) InMySql(string? type, int length) => type switch
    {
        "tinytext" => (CountsBytes, byte.MaxValue),
        "tinyblob" => (Binary | CountsBytes, byte.MaxValue),
        "text" when length > 0 => (None, length),
        "text" => (CountsBytes, ushort.MaxValue),
        "blob" => (Binary | CountsBytes, length > 0 ? length : ushort.MaxValue),
        "mediumtext" or "long" => (CountsBytes, MediumBytes),
        "mediumblob" => (Binary | CountsBytes, MediumBytes),
        "tinyint" or "smallint" or "mediumint" => (Bounded, 0),
        "bit" => (Bits, 0),
        "float" => (Float, 0),
        _ => InCommon(type, length),
    };

    /// <summary>Anyone can add a type to PostgreSQL, so only those named here are taken to hold any text.</summary>
    private static (ColumnTraits Traits, int Capacity) InPostgres(string? type, int length) => type switch
    {
        "text" or "citext" or "xml" => (None, 0),
        "jsonb" => (ColumnTraits.Json | Respelled, 0),
        "hstore" => (Respelled, 0),
        "smallint" or "int2" => (Typed | Bounded, 0),
        "varchar" or "char" or "character" or "bpchar" or "bytea" or "json" => InCommon(type, length),
        _ => (Typed, 0),
    };
}
