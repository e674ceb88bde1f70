using Unembed.Testing;

namespace Unembed.Scale;

/// <param name="Name">What the table calls it.</param>
/// <param name="Command">A command line, which runs in an empty folder.</param>
/// <param name="Check">Throws unless that folder shows the work done.</param>
internal sealed record Entrant(string Name, string Command, Action<string>? Check = null);

/// <summary>Runs commands in turns, so that a slow minute of the machine falls on all alike.</summary>
internal static class Race
{
    /// <summary>Prints medians, and each time as a multiple of the first entrant's.</summary>
    public static async Task RunAsync(string title, int rounds, params IEnumerable<Entrant?> entrants)
    {
        var results = entrants.OfType<Entrant>().Select(entrant => (Entrant: entrant, Laps: new List<Cost>())).ToList();
        for (var round = 0; round < rounds; round++)
        {
            foreach (var (entrant, laps) in results)
            {
                laps.Add(await RunAsync(entrant));
            }
        }

        Console.WriteLine($"{title} (median of {rounds})");
        var first = Median(results[0].Laps.Select(lap => lap.Seconds));
        foreach (var (entrant, laps) in results)
        {
            var times = laps.Select(lap => lap.Seconds).ToList();
            Console.WriteLine(
                $"  {entrant.Name,-26} {Median(times),7:F3} s ({times.Min():F3} to {times.Max():F3})"
                + $" {Median(times) / first,6:F2}x"
                + $"  CPU {Median(laps.Select(lap => lap.CpuSeconds)),5:F2} s"
                + $"  peak {laps.Max(lap => lap.PeakBytes) / 1e6,4:F0} MB");
        }
    }

    public static double Median(IEnumerable<double> values)
    {
        var sorted = values.Order().ToList();
        return sorted[sorted.Count / 2];
    }

    private static async Task<Cost> RunAsync(Entrant entrant)
    {
        using var folder = new ScratchFolder();

        // What the entrant before left for the disk to do is not this one's cost.
        await Shell.RunAsync("sync --file-system .", folder.Root);
        var cost = await Shell.RunAsync(entrant.Command, folder.Root);
        entrant.Check?.Invoke(folder.Root);
        return cost;
    }
}
