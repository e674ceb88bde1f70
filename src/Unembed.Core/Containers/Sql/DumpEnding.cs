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

        hasHeader |= passage.Has("-- MySQL dump"u8) || passage.Has("-- MariaDB dump"u8)
            || passage.Has("-- phpMyAdmin SQL Dump"u8) || passage.Has("-- PostgreSQL database"u8)
            || passage.Has("# WordPress MySQL database backup"u8)
            || passage.Has("@OLD_CHARACTER_SET_CLIENT="u8) || passage.StartsWith("PRAGMA foreign_keys=OFF"u8);
        hasSubstance = isData || passage.Has("-- Dump completed"u8) || passage.Has(" dump complete"u8)
            || passage.Has("=@OLD_CHARACTER_SET_CLIENT"u8) || passage.StartsWithIgnoreCase("COMMIT"u8);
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
}
