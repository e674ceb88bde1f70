using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;
using Unembed.Files;

namespace Unembed.Pipeline.Http;

/// <summary>Range requests (RFC 9110, section 14).</summary>
internal static class RangeRequest
{
    /// <returns>
    /// The one range asked for, cut to the file, and empty where none of it is there. It is <see langword="null"/>
    /// where the whole file is the answer, as it may be for several ranges.
    /// </returns>
    public static ByteRange? Of(HttpRequest request, EntityTagHeaderValue tag, long fileLength)
    {
        var headers = request.GetTypedHeaders();
        var isSameFile = request.Headers.IfRange.Count == 0
            || tag.Compare(headers.IfRange?.EntityTag, useStrongComparison: true);
        if (!HttpMethods.IsGet(request.Method)
            || !isSameFile
            || headers.Range is not { Ranges.Count: 1 } range
            || !range.Unit.Equals("bytes", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        var asked = range.Ranges.Single();
        var start = asked.From ?? Math.Max(fileLength - asked.To.GetValueOrDefault(), 0);
        var last = Math.Min(asked is { From: not null, To: { } to } ? to : long.MaxValue, fileLength - 1);
        return new ByteRange(start, start > last ? 0 : last - start + 1);
    }
}
