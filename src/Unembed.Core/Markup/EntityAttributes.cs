using System.Text;

namespace Unembed.Markup;

/// <summary>The two attributes by which Drupal ties an <c>img</c> to a file entity.</summary>
/// <param name="Src">The <c>src</c>, after which one that is missing goes.</param>
/// <param name="Uuid">The <c>data-entity-uuid</c> that is there already.</param>
/// <param name="Type">The <c>data-entity-type</c> that is there already.</param>
internal sealed record EntityAttributes(AttributeSource Src, AttributeSource? Uuid, AttributeSource? Type)
{
    public const string UuidName = "data-entity-uuid";
    public const string TypeName = "data-entity-type";

    /// <summary>
    /// The quote of the <c>src</c>, or nothing. A wrapper that we do not know can hold it, and maybe no other.
    /// </summary>
    public string QuoteIn(ReadOnlySpan<byte> html) => Encoding.ASCII.GetString(html[Src.ValueEnd..Src.End]);

    public void AddEdits(string uuid, string quote, Action<Edit> add)
    {
        var missing = Set(Uuid, UuidName, uuid) + Set(Type, TypeName, "file");
        if (missing.Length > 0)
        {
            add(new Edit(Src.End, 0, Encoding.ASCII.GetBytes(missing)));
        }

        // Gives the text to insert where the attribute is missing.
        string Set(AttributeSource? present, string name, string value)
        {
            if (present is not { } source)
            {
                return $" {name}={quote}{value}{quote}";
            }

            var text = source.HasValue ? value : $"={quote}{value}{quote}";
            add(new Edit(source.ValueStart, source.ValueEnd - source.ValueStart, Encoding.ASCII.GetBytes(text)));
            return "";
        }
    }
}
