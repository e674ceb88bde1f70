using System.Globalization;

namespace Unembed.Verification;

/// <summary>A place in a file's text, uncompressed. Both numbers count from 1.</summary>
internal readonly record struct Place(long Line, long Column)
{
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Line}:{Column}");
}

/// <summary>Something in an export's output that extraction does not account for.</summary>
/// <param name="Place">Where it is in the output; <see langword="null"/> if it concerns the whole file.</param>
/// <param name="Message">What it is.</param>
/// <param name="IsCertain">Whether something broke, as opposed to being unaccounted for.</param>
internal sealed record Difference(Place? Place, string Message, bool IsCertain = false);
