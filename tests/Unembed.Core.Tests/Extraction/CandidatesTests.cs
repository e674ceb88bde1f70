using System.Text;
using Unembed.Payloads;

namespace Unembed.Core.Tests.Extraction;

public sealed class CandidatesTests
{
    /// <summary>The search reads 32 bytes at a time, and the ends of a text apart.</summary>
    [Theory]
    [InlineData("data:image/")]
    [InlineData("data&#58;image/png,a")]
    [InlineData(@"dat\u0061:image/gif;base64,R0lG")]
    public void In_ACandidateAtAnyDistanceFromEitherEnd_FindsItOnce(string uri)
    {
        for (var before = 0; before < 70; before++)
        {
            for (var after = 0; after < 70; after++)
            {
                var text = Encoding.ASCII.GetBytes(new string('(', before) + uri + new string(')', after));

                Assert.Equal(before, Assert.Single(Candidates.In(text, Limits.Default)).Start);
            }
        }
    }
}
