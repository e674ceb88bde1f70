using Azure;
using Azure.Core;

namespace Unembed.Azure;

/// <summary>The waits that Azure Storage advises after a 500 or 503: about 2, 4, 10 and 30 seconds.</summary>
/// <param name="first">The first wait, to which the others are in proportion.</param>
internal sealed class Backoff(TimeSpan first) : DelayStrategy(maxDelay: first * Factors[^1] * (1 + Jitter), Jitter)
{
    private const double Jitter = 0.2;

    private static readonly int[] Factors = [1, 2, 5, 15];

    public static int Retries => Factors.Length;

    /// <summary>The most that the waits of one call add up to.</summary>
    public TimeSpan Total => first * Factors.Sum() * (1 + Jitter);

    protected override TimeSpan GetNextDelayCore(Response? response, int retryNumber) =>
        first * Factors[Math.Clamp(retryNumber, 1, Retries) - 1];
}
