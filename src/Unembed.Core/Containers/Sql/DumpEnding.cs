using Unembed.Text;

namespace Unembed.Containers.Sql;

/// <summary>Tells when the program that wrote a dump did not get to its end.</summary>
internal sealed class DumpEnding(DumpState state)
{
    private bool hasHeader;

    /// <summary>Whether the dump has shown a table, a row or its closing line.</summary>
    private bool hasSubstance;

    /// <summary>Sees the comments and statements, from the first on.</summary>
    public void Note(ReadOnlySpan<byte> passage, bool isData)
    {
        if (hasSubstance)
        {
            return;
        }

        hasHeader |= Has(passage, "-- MySQL dump"u8) || Has(passage, "-- MariaDB dump"u8)
            || Has(passage, "-- phpMyAdmin SQL Dump"u8) || Has(passage, "-- PostgreSQL database"u8)
            || Has(passage, "# WordPress MySQL database backup"u8)
            || Has(passage, "@OLD_CHARACTER_SET_CLIENT="u8) || passage.StartsWith("PRAGMA foreign_keys=OFF"u8);
        hasSubstance = isData || Has(passage, "-- Dump completed"u8) || Has(passage, " dump complete"u8)
            || Has(passage, "=@OLD_CHARACTER_SET_CLIENT"u8) || passage.StartsWithIgnoreCase("COMMIT"u8);
    }

    /// <summary>
    /// What is wrong with a dump that ends here. A typed statement may lack its semicolon, but not one from a
    /// program, which sets a character set.
    /// </summary>
    public Finding? Fault(bool isAfterRow, long line)
    {
        var isAmongRows = (state.Place == DumpPlace.InCopy && isAfterRow)
            || (state.Place == DumpPlace.AfterRow && state.Session.Charset != "");
        if (isAmongRows)
        {
            return SqlFindings.CutShort(line);
        }

        return hasHeader && !hasSubstance ? SqlFindings.OnlyHeader(line) : null;
    }

    private static bool Has(ReadOnlySpan<byte> passage, ReadOnlySpan<byte> words) => passage.IndexOf(words) >= 0;
}
