using System.Numerics;

namespace Unembed.Media;

/// <summary>
/// Follows the Huffman codes of sequential and progressive scans (ITU-T T.81, annexes F and G) to count their blocks. A scan that has
/// lost bits seldom still ends where its last block does.
/// </summary>
/// <param name="fileLength">Bounds the work, since every block takes at least one bit.</param>
internal sealed class JpegScans(int fileLength)
{
    private const int Baseline = 0xC0;
    private const int Progressive = 0xC2;
    private const int LastCoefficient = 63;
    private const int AcTables = 0x10;

    // A few bytes of a progressive scan can end thousands of blocks. Encoders write about ten scans, or 18 for CMYK.
    private const int MostScans = 20;

    private readonly byte[]?[] tables = new byte[AcTables + 4][];
    private readonly List<Component> components = [];
    private (int Width, int Height) size;
    private bool isProgressive;
    private int scans;

    // The scan at hand: its band of coefficients, whether it adds a bit to those of an earlier one, and the blocks that it has ended.
    private (int First, int Last) band;
    private bool refines;
    private int endedBlocks;

    /// <summary>False also where that cannot be told, as with arithmetic coding.</summary>
    public bool AreExact { get; private set; }

    public void StartFrame(int marker, int width, int height, ReadOnlySpan<byte> components)
    {
        (size, isProgressive) = ((width, height), marker == Progressive);
        for (; !components.IsEmpty; components = components[3..])
        {
            this.components.Add(new Component(components[0], Across: components[1] >> 4, Down: components[1] & 15));
        }

        AreExact = marker is >= Baseline and <= Progressive
            && (long)Cover(width, 8) * Cover(height, 8) is > 0 and var blocks && blocks <= 8L * fileLength
            && this.components.Count <= 4
            && this.components.TrueForAll(component => component is { Across: >= 1 and <= 4, Down: >= 1 and <= 4 });
    }

    public void DefineTables(ReadOnlySpan<byte> segment)
    {
        while (segment is [var name, .. var rest])
        {
            var length = JpegBits.LongestCode;
            foreach (var count in rest[..JpegBits.LongestCode])
            {
                length += count;
            }

            tables[name] = rest[..length].ToArray();
            segment = rest[length..];
        }
    }

    public void Walk(ReadOnlySpan<byte> header, ReadOnlySpan<byte> data, int restartInterval)
    {
        (band, refines) = isProgressive ? ((header[^3], header[^2]), header[^1] >> 4 > 0) : ((0, LastCoefficient), false);
        var unit = UnitOf(header[1..^3]);
        AreExact &= ++scans <= MostScans && unit.Count > 0 && band.Last <= LastCoefficient && (band.First == 0 || unit.Count == 1);
        if (!AreExact)
        {
            return;
        }

        var units = CountUnits(alone: header[0] == 1 ? unit[0].Component : null);
        var bits = new JpegBits(data);
        for (var index = 0; index < units && !bits.Failed; index++)
        {
            foreach (var (component, dc, ac) in unit)
            {
                if (band.First == 0)
                {
                    WalkDc(ref bits, dc);
                    bits.Require(!isProgressive || band.Last == 0);
                    WalkAc(ref bits, ac, first: 1);
                }
                else
                {
                    var nonzero = component.Nonzero ??= new ulong[units];
                    nonzero[index] |= refines ? RefineAc(ref bits, ac, nonzero[index]) : WalkAc(ref bits, ac, band.First);
                }
            }

            if (index + 1 == units || (restartInterval > 0 && (index + 1) % restartInterval == 0))
            {
                bits.Require(endedBlocks == 0);
                bits.EndInterval(isLast: index + 1 == units);
            }
        }

        AreExact = !bits.Failed;
    }

    private static int Cover(int length, int step) => (length + step - 1) / step;

    /// <summary>The blocks of one minimum coded unit; none where the scan names a component that the frame lacks.</summary>
    private List<(Component Component, byte[]? Dc, byte[]? Ac)> UnitOf(ReadOnlySpan<byte> selectors)
    {
        List<(Component, byte[]?, byte[]?)> unit = [];
        for (var rest = selectors; rest is [var id, var names, ..]; rest = rest[2..])
        {
            if (components.Find(known => known.Id == id) is not { } component)
            {
                return [];
            }

            var block = (component, tables[(names >> 4) & 3], tables[AcTables + (names & 3)]);
            unit.AddRange(Enumerable.Repeat(block, selectors.Length == 2 ? 1 : component.Across * component.Down));
        }

        return unit;
    }

    private int CountUnits(Component? alone) =>
        Cover(size.Width * (alone?.Across ?? 1), 8 * components.Max(component => component.Across))
        * Cover(size.Height * (alone?.Down ?? 1), 8 * components.Max(component => component.Down));

    private void WalkDc(ref JpegBits bits, byte[]? table) => bits.Number(refines ? 1 : bits.Symbol(table));

    /// <returns>A bit for each coefficient that is not zero.</returns>
    private ulong WalkAc(ref JpegBits bits, byte[]? table, int first)
    {
        var nonzero = 0UL;
        for (var position = first; position <= band.Last && endedBlocks == 0; position++)
        {
            var (zeros, length) = ReadRun(ref bits, table);
            position += zeros;
            bits.Require(position <= band.Last);
            bits.Number(length);
            nonzero |= length > 0 ? 1UL << position : 0;
        }

        endedBlocks = Math.Max(endedBlocks - 1, 0);
        return nonzero;
    }

    /// <returns>A bit for each coefficient that stops being zero.</returns>
    private ulong RefineAc(ref JpegBits bits, byte[]? table, ulong nonzero)
    {
        var added = 0UL;
        var inBand = (ulong.MaxValue << band.First) & (ulong.MaxValue >> (LastCoefficient - band.Last));
        for (var ahead = inBand; ahead != 0;)
        {
            // A run counts only coefficients that are still zero. Each of the others that it passes has a correction bit.
            var (zeros, length) = endedBlocks == 0 ? ReadRun(ref bits, table) : default;
            var free = endedBlocks == 0 ? ahead & ~nonzero : 0;
            for (; zeros > 0; zeros--)
            {
                free &= free - 1;
            }

            var passed = ahead & (free ^ (free - 1));
            bits.Require(length <= 1 && (free != 0 || endedBlocks > 0));
            bits.Number(length + BitOperations.PopCount(passed & nonzero));
            added |= length > 0 ? passed & free : 0;
            ahead &= ~passed;
        }

        endedBlocks = Math.Max(endedBlocks - 1, 0);
        return added;
    }

    /// <summary>Reads the zeros before a coefficient and its length in bits, or else the end of one or more blocks.</summary>
    private (int Zeros, int Length) ReadRun(ref JpegBits bits, byte[]? table)
    {
        var (zeros, length) = Math.DivRem(bits.Symbol(table), 16);
        if (length > 0 || zeros == 15)
        {
            return (zeros, length);
        }

        bits.Require(isProgressive || zeros == 0);
        endedBlocks = (1 << zeros) + bits.Number(zeros);
        return default;
    }

    /// <summary>A colour component, with its sampling factors.</summary>
    private sealed record Component(int Id, int Across, int Down)
    {
        /// <summary>For each block, the coefficients that earlier progressive scans have given a value.</summary>
        public ulong[]? Nonzero { get; set; }
    }
}
