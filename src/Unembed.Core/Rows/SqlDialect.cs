namespace Unembed.Rows;

internal enum SqlDialect
{
    /// <summary>Nothing tells. Only what all three dialects read alike is rewritten.</summary>
    Unknown,

    /// <summary>MySQL and MariaDB.</summary>
    MySql,
    Postgres,
    Sqlite,
}
