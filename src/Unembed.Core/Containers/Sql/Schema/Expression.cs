using System.Text;

namespace Unembed.Containers.Sql.Schema;

/// <summary>What an expression in a definition is made of. Nothing works out what it does.</summary>
internal sealed class Expression
{
    /// <summary>Stands among the names for the whole row, as in <c>valid(posts.*)</c>.</summary>
    public const string WholeRow = "*";

    /// <summary>A string no longer than this holds neither a picture nor its URL.</summary>
    private const int ShortString = 24;

    /// <summary>Functions that take a picture out of its URL.</summary>
    private static readonly string[] Decoders = ["decode", "from_base64", "base64"];

    /// <summary>Functions that give a value of the same kind whether or not their text has a picture.</summary>
    private static readonly string[] Indifferent =
    [
        "length", "char_length", "character_length", "octet_length", "md5", "sha", "sha1", "sha2", "sha256", "crc32",
        "lower", "upper", "lcase", "ucase", "trim", "btrim", "left", "concat", "concat_ws", "coalesce", "ifnull",
        "to_tsvector", "setweight", "json_extract", "json_unquote", "json_value", "json_valid", "cast", "convert",
    ];

    private static readonly string[] TextTypes = ["text", "regconfig", "char", "json", "jsonb"];

    private readonly StringBuilder outline = new();
    private readonly HashSet<string> functions = [];
    private bool hasCast;
    private bool hasArithmetic;

    /// <summary>The names that may be columns'. Keywords are among them.</summary>
    public List<string> Names { get; } = [];

    /// <summary>
    /// Its tokens, with a space after each and without PostgreSQL's casts. A name has its place in
    /// <see cref="Names"/>, as in <c>body#0</c>. A short string is <c>''</c>, and any other <c>'s'</c>.
    /// </summary>
    public string Outline => outline.ToString();

    /// <summary>Whether it converts to a type that may not take all text.</summary>
    public bool HasCast => hasCast || functions.Contains("cast") || functions.Contains("convert");

    /// <summary>Takes a token, or a bracket with all that it holds.</summary>
    public static Expression TakeTerm(ref SqlLexer tokens)
    {
        var start = tokens;
        tokens.SkipTerm();
        return Between(start, tokens.Start);
    }

    /// <summary>Takes all up to the end of a list's item.</summary>
    public static Expression TakeRest(ref SqlLexer tokens)
    {
        var start = tokens;
        tokens.SkipItem();
        return Between(start, tokens.Start);
    }

    /// <summary>Whether it could fail, or lose a picture, for a text that has URLs where it had pictures.</summary>
    /// <param name="mustNotBeNull">Whether finding nothing is a failure too.</param>
    public bool MayFail(bool mustNotBeNull)
    {
        var mayLookForPicture = !functions.IsSubsetOf(Indifferent);
        return functions.Overlaps(Decoders) || hasArithmetic || (mayLookForPicture && (mustNotBeNull || HasCast));
    }

    private static Expression Between(SqlLexer tokens, int end)
    {
        var expression = new Expression();
        while (tokens.Start < end && tokens.IsInStatement)
        {
            expression.TakeToken(ref tokens);
        }

        return expression;
    }

    private static bool IsName(SqlLexer tokens) => tokens.Kind switch
    {
        SqlToken.Word => tokens.Token.ContainsAnyExceptInRange((byte)'0', (byte)'9'),
        SqlToken.String => tokens.Token[0] == '"',
        _ => tokens.Kind == SqlToken.QuotedName,
    };

    /// <summary>In one of MySQL's indexes, <c>name(20)</c> is the start of a column.</summary>
    private static bool BeginsArguments(SqlLexer tokens)
    {
        if (!tokens.Take("("u8))
        {
            return false;
        }

        var isNumber = tokens.Kind == SqlToken.Word && !IsName(tokens);
        tokens.Next();
        return !isNumber || !tokens.Is(")"u8);
    }

    private void TakeToken(ref SqlLexer tokens)
    {
        if (tokens.Take(": :"u8))
        {
            TakeType(ref tokens);
        }
        else if (tokens.Take(". *"u8))
        {
            AddName(WholeRow, word: "");
        }
        else if (tokens.Take("- >"u8))
        {
            outline.Append("-> ");
        }
        else if (IsName(tokens))
        {
            TakeName(ref tokens);
        }
        else
        {
            hasArithmetic |= tokens.IsAny("- * / %"u8);
            var text = tokens.Token.Length > ShortString ? "'s'" : "''";
            outline.Append(tokens.Kind == SqlToken.String ? text : Encoding.Latin1.GetString(tokens.Token)).Append(' ');
            tokens.Next();
        }
    }

    private void TakeType(ref SqlLexer tokens)
    {
        var type = tokens.TakeTable(new("", "", ""))?.Table;
        var isVarying = tokens.Take("varying"u8);
        hasCast |= tokens.Is("("u8) || !(isVarying || TextTypes.Contains(type));
    }

    private void TakeName(ref SqlLexer tokens)
    {
        var isWord = tokens.Kind == SqlToken.Word;
        var isOperator = tokens.IsAny("AND OR NOT"u8);
        var isCase = tokens.Is("CASE"u8);
        var name = tokens.TakeName()!;
        if (isCase || (!isOperator && BeginsArguments(tokens)))
        {
            functions.Add(name.ToLowerInvariant());
            outline.Append(isWord ? name : "f").Append(' ');
        }
        else if (!(name.StartsWith('_') && tokens.Kind == SqlToken.String))
        {
            // That leaves out a string's character set, as in _utf8mb4''.
            AddName(name, isWord ? name : "");
        }
    }

    private void AddName(string name, string word)
    {
        outline.Append(word).Append('#').Append(Names.Count).Append(' ');
        Names.Add(name);
    }
}
