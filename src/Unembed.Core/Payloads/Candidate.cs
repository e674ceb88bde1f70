namespace Unembed.Payloads;

/// <summary>Something that looks like an embedded or lost image. Only a parse can say whether the document refers to it.</summary>
/// <param name="Start">An offset within its scheme or header.</param>
/// <param name="IsImage">Whether its label or its first bytes say that it is an image.</param>
/// <param name="Payload">What follows its comma; empty where there is none.</param>
internal readonly record struct Candidate(int Start, bool IsImage, Payload Payload)
{
    public bool HoldsImage => IsImage && Payload.End > Payload.Start;
}

/// <summary>A run of bytes that holds no quote, angle bracket or equals sign.</summary>
/// <param name="Start">Its first byte, which is not white space.</param>
/// <param name="WordEnd">Its first white space, or its end.</param>
/// <param name="End">The offset after its last byte that is not white space.</param>
/// <param name="HasEscapes">Whether it holds an ampersand or a backslash.</param>
internal readonly record struct Payload(int Start, int WordEnd, int End, bool HasEscapes = false);
