using System.Text;

namespace Unembed.Media.Attachments;

/// <summary>MP4 and QuickTime (ISO/IEC 14496-12): whole boxes, with a movie and its data.</summary>
internal static class Mp4
{
    /// <summary>Cameras' raw pictures and JPEG 2000 have the same boxes, under other major brands.</summary>
    private static readonly string[] Brands =
        ["iso", "mp4", "M4A", "M4B", "M4V", "qt ", "3gp", "3g2", "avc", "das", "mmp", "f4v", "MSN", "XAV", "cmf"];

    public static MediaInfo? Read(ReadOnlySpan<byte> bytes)
    {
        var boxes = new IsoBoxes(bytes);
        var brand = boxes.MoveNext() && boxes.Is("ftyp"u8) && boxes.Content.Length >= 4
            ? Encoding.Latin1.GetString(boxes.Content[..3])
            : null;
        if (!Brands.Contains(brand))
        {
            return null;
        }

        var movie = IsoBoxes.Find(bytes, "moov"u8);
        var hasVideo = HasTrack(movie, "vide"u8);
        var hasSound = HasTrack(movie, "soun"u8);
        var media = MediaInfo.Of(brand == "qt " ? FileType.Mov : hasSound && !hasVideo ? FileType.M4a : FileType.Mp4);
        var awaitsData = true;
        while (boxes.MoveNext())
        {
            // Anything else that does not fit is taken as trailing data.
            if (boxes.IsCut && (boxes.Is("moov"u8) || boxes.Is("mdat"u8)))
            {
                return media.Truncated();
            }

            awaitsData = boxes.Is("moof"u8) || (awaitsData && !boxes.Is("mdat"u8));
        }

        return awaitsData || movie.IsEmpty ? media.Truncated() : media.Ended(hasVideo || hasSound);
    }

    private static bool HasTrack(ReadOnlySpan<byte> movie, ReadOnlySpan<byte> handlerType)
    {
        var boxes = new IsoBoxes(movie);
        while (boxes.MoveNext())
        {
            var handler = boxes.Is("trak"u8) ? IsoBoxes.Find(IsoBoxes.Find(boxes.Content, "mdia"u8), "hdlr"u8) : [];
            if (handler.Length >= 12 && handler[8..].StartsWith(handlerType))
            {
                return true;
            }
        }

        return false;
    }
}
