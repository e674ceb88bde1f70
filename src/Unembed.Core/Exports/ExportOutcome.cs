using System.Text.Json.Serialization;

namespace Unembed.Exports;

/// <summary>The totals for an export, or for one slice of it.</summary>
/// <param name="Export">The export's relative path.</param>
/// <param name="Searched">False for a file of another type, which was only copied.</param>
/// <param name="Documents">How many records it has, failed ones included.</param>
/// <param name="BytesBefore">The bytes read, as they are stored.</param>
/// <param name="BytesAfter">The bytes written, as they are stored.</param>
internal sealed record ExportOutcome(string Export, bool Searched, long Documents, long BytesBefore, long BytesAfter)
{
    /// <summary>Whether it was read as a SQL dump. Older journals do not say, since the name alone decided.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsDump { get; init; }
}
