namespace Unembed.Media.Attachments;

/// <summary>The sound that has no container, and can follow an ID3 tag: MP3, AAC in ADTS frames, and FLAC.</summary>
/// <remarks>A cut between two frames shows only in an MP3 that has a Xing header.</remarks>
internal static class AudioFrames
{
    private const int Id3HeaderLength = 10;

    // ISO/IEC 11172-3 and 13818-3, for layer III. A 0 stands for what is free or forbidden.
    private static ReadOnlySpan<int> Mpeg1Kilobits =>
        [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0];

    private static ReadOnlySpan<int> Mpeg2Kilobits => [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0];

    private static ReadOnlySpan<int> Mpeg1Hertz => [44_100, 48_000, 32_000, 0];

    public static MediaInfo? Read(ReadOnlySpan<byte> bytes)
    {
        var file = ByteCursor.BigEndian(bytes);
        while (file.Rest is [(byte)'I', (byte)'D', (byte)'3', >= 2 and <= 4, ..])
        {
            file.Skip(LengthOfTag(file.Rest));
        }

        var isTagged = file.Rest.Length < bytes.Length;
        var sound = isTagged ? file.Rest.TrimStart((byte)0) : bytes;
        return Flac.Read(sound)
            ?? ReadFrames(sound, isTagged)
            ?? (isTagged && sound.Length < 6 ? MediaInfo.Of(FileType.Mp3).Truncated() : null);
    }

    private static long LengthOfTag(ReadOnlySpan<byte> tag)
    {
        const int HasFooter = 0x10;
        if (tag.Length < Id3HeaderLength)
        {
            return Id3HeaderLength;
        }

        var content = (tag[6] << 21) + (tag[7] << 14) + (tag[8] << 7) + tag[9];
        return Id3HeaderLength + content + ((tag[5] & HasFooter) == 0 ? 0 : Id3HeaderLength);
    }

    private static MediaInfo? ReadFrames(ReadOnlySpan<byte> sound, bool isTagged)
    {
        var isAac = LengthOfAdtsFrame(sound) > 0;
        var frames = ByteCursor.BigEndian(sound);
        var count = 0;
        while (LengthOfFrame(frames.Rest, isAac) is { } length)
        {
            frames.Skip(length);
            count++;
        }

        // The sync word is short, and turns up by chance.
        if (count < (isTagged ? 1 : 2))
        {
            return null;
        }

        var media = MediaInfo.Of(isAac ? FileType.Aac : FileType.Mp3);
        var endsInHeader = frames.Rest is [0xFF, ..] && frames.Rest.Length < 6;
        var isShort = !isAac && DeclaredFrames(sound) > count;
        return frames.Overran || endsInHeader || isShort ? media.Truncated() : media.Whole();
    }

    private static int? LengthOfFrame(ReadOnlySpan<byte> frame, bool isAac)
    {
        var length = isAac ? LengthOfAdtsFrame(frame) : LengthOfMp3Frame(frame);
        return length > 0 ? length : null;
    }

    private static int LengthOfAdtsFrame(ReadOnlySpan<byte> frame)
    {
        const int HeaderLength = 7;
        var isFrame = frame is [0xFF, _, _, _, _, _, ..] && (frame[1] & 0xF6) == 0xF0;
        var length = isFrame ? ((frame[3] & 3) << 11) | (frame[4] << 3) | (frame[5] >> 5) : 0;
        return length < HeaderLength ? 0 : length;
    }

    private static int LengthOfMp3Frame(ReadOnlySpan<byte> frame)
    {
        const int Mpeg1 = 3, Mpeg2 = 2, Reserved = 1;
        if (frame is not [0xFF, _, _, _, ..] || (frame[1] & 0xE6) != 0xE2)
        {
            return 0;
        }

        var version = (frame[1] >> 3) & 3;
        var kilobits = (version == Mpeg1 ? Mpeg1Kilobits : Mpeg2Kilobits)[frame[2] >> 4];
        var hertz = Mpeg1Hertz[(frame[2] >> 2) & 3] / (version switch { Mpeg1 => 1, Mpeg2 => 2, _ => 4 });
        var (samples, padding) = (version == Mpeg1 ? 1152 : 576, (frame[2] >> 1) & 1);
        var isValid = version != Reserved && kilobits > 0 && hertz > 0;
        return isValid ? (samples / 8 * kilobits * 1000 / hertz) + padding : 0;
    }

    /// <summary>The count in the header that most encoders put in place of the first frame's sound; else 0.</summary>
    private static long DeclaredFrames(ReadOnlySpan<byte> sound)
    {
        const int LatestEnd = 42, HasCount = 1;
        var head = sound[..Math.Min(sound.Length, LatestEnd)];
        var start = Math.Max(head.IndexOf("Xing"u8), head.IndexOf("Info"u8));
        var header = ByteCursor.BigEndian(start < 0 ? [] : sound[(start + 4)..]);
        return (header.Number(4) & HasCount) == 0 ? 0 : header.Number(4);
    }
}
