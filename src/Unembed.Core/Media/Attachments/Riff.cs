namespace Unembed.Media.Attachments;

/// <summary>WAV and AVI: whole chunks in a RIFF container, among them a header and the data.</summary>
/// <remarks>
/// Scripts that record sound often get the container's length wrong by a header, so the chunks decide.
/// </remarks>
internal static class Riff
{
    /// <summary>A program that writes to a pipe cannot go back, and puts a length near the greatest.</summary>
    private const long UnknownLength = 0x7FFF0000;

    public static MediaInfo? Read(ReadOnlySpan<byte> bytes)
    {
        var file = ByteCursor.LittleEndian(bytes);
        var isRiff = file.Take(4).SequenceEqual("RIFF"u8);
        var declared = file.Number(4);
        var form = file.Take(4);
        if (!isRiff || !(form.SequenceEqual("WAVE"u8) || form.SequenceEqual("AVI "u8)))
        {
            return null;
        }

        var media = MediaInfo.Of(form[0] == 'W' ? FileType.Wav : FileType.Avi);
        var (hasHeader, hasData) = (false, false);
        while (file.Rest.Length >= 8 && (!hasData || bytes.Length - file.Rest.Length < declared + 8))
        {
            var name = file.Take(4);
            var length = file.Number(4);
            var content = file.Take(length >= UnknownLength ? file.Rest.Length : length);
            file.Skip(file.Rest.IsEmpty ? 0 : length % 2);
            name = name.SequenceEqual("LIST"u8) ? content : name;
            hasHeader |= name.StartsWith("fmt "u8) || name.StartsWith("hdrl"u8);
            hasData |= name.StartsWith("data"u8) || name.StartsWith("movi"u8);
        }

        var isShort = declared < UnknownLength && declared > bytes.Length;
        return file.Overran || isShort || !hasData ? media.Truncated() : media.Ended(hasHeader);
    }
}
