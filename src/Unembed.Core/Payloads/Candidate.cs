namespace Unembed.Payloads;

/// <summary>
/// Something that looks like an embedded or lost file. Only a parse can say whether the text refers to it.
/// </summary>
/// <param name="Start">An offset within its scheme or header.</param>
/// <param name="IsImage">Whether its label or its first bytes say that it is an image.</param>
/// <param name="Payload">What follows its comma; empty where there is none.</param>
/// <param name="IsBase64">Whether its header says so.</param>
internal readonly record struct Candidate(int Start, bool IsImage, Payload Payload, bool IsBase64 = false)
{
    public bool HoldsImage => IsImage && Payload.End > Payload.Start;

    /// <summary>Whether it needs a finding if it stays.</summary>
    public bool HoldsData => (IsImage || IsBase64) && Payload.End > Payload.Start;

    /// <summary>The length of its base64; <see langword="null"/> where it has none.</summary>
    public long? BytesIn(ReadOnlySpan<byte> text)
    {
        // Words after a space are more likely prose, unless padding or a quote ends them.
        var end = Payload.End < text.Length && "=\"')"u8.Contains(text[Payload.End]) ? Payload.End : Payload.WordEnd;
        return IsBase64 ? Math.Max(end - Payload.Start, PayloadCensus.LengthAt(text, Payload.Start)) : null;
    }
}

/// <summary>A run of bytes that holds no quote, angle bracket or equals sign.</summary>
/// <param name="Start">Its first byte, which is not white space.</param>
/// <param name="WordEnd">Its first white space, or its end.</param>
/// <param name="End">The offset after its last byte that is not white space.</param>
/// <param name="HasEscapes">Whether it holds an ampersand or a backslash.</param>
internal readonly record struct Payload(int Start, int WordEnd, int End, bool HasEscapes = false);
