using AngleSharp.Dom;
using AngleSharp.Html.Dom;

namespace Unembed.Text;

/// <summary>Stops a parse whose time or memory would grow out of proportion to its input.</summary>
internal sealed class ParseBudget
{
    private const string Complexity = "MarkupComplexity";

    // Ordinary markup stays far below these allowances.
    private const long FreeSteps = 25_000_000;
    private const long StepsPerElement = 100;
    private const long FreeBytes = 64 * 1024 * 1024;
    private const long BytesPerElement = 2048;
    private const long BytesPerCharacter = 256;

    // The text itself is held as a string, in the tokenizer's buffer and in the tree.
    private const long HeldPerCharacter = 12;
    private const long ReportStep = 256 * 1024;

    private static readonly long Heap = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    private readonly Limits limits;
    private readonly int length;
    private long allocatedAtStart = GC.GetAllocatedBytesForCurrentThread();
    private long elements;
    private long steps;
    private long reported;

    public ParseBudget(Limits limits, int length)
    {
        (this.limits, this.length, reported) = (limits, length, HeldPerCharacter * length);
        CheckRoomFor(length, limits);
    }

    /// <summary>Asks whether text of this length can be parsed, which can be done before the text is made.</summary>
    /// <exception cref="LimitExceededException">It would not fit in memory.</exception>
    public static void CheckRoomFor(int length, Limits limits) => Claim(HeldPerCharacter * length, limits);

    /// <summary>Accounts for an element that the parser has put in its place.</summary>
    /// <exception cref="LimitExceededException">The document is past a limit.</exception>
    public void Charge(IElement element)
    {
        if (++elements > limits.MaxElements)
        {
            throw LimitExceededException.Past(nameof(Limits.MaxElements), $"The document has more than {limits.MaxElements} elements");
        }

        if (DepthOf(element) > limits.MaxNesting)
        {
            throw LimitExceededException.Past(nameof(Limits.MaxNesting), $"Elements nest more than {limits.MaxNesting} deep");
        }

        if (CostsAWalk(element) && (steps += elements) > FreeSteps + (StepsPerElement * elements))
        {
            throw new LimitExceededException(
                Complexity,
                $"The document has too many <{element.LocalName}> elements to parse in reasonable time ({Complexity}). Split it.");
        }

        CheckMemory();
    }

    /// <summary>Leaves out memory that a callback took, and not the parser.</summary>
    public void Excuse(long bytes) => allocatedAtStart += bytes;

    /// <summary>Asks for this much memory in all.</summary>
    /// <exception cref="LimitExceededException">There is not that much.</exception>
    public static void Claim(long bytes, Limits limits)
    {
        limits.OnTreeGrowth?.Invoke(bytes);
        if (bytes > Heap / 2)
        {
            throw new LimitExceededException(
                "Memory",
                $"Parsing this much markup would take more than half of the {Heap >> 20} MiB of memory. Split it, or allow more memory.");
        }
    }

    private static int DepthOf(IElement? element)
    {
        var depth = 0;
        for (; element is not null; element = element.Parent as IElement)
        {
            depth += element.LocalName is "html" or "body" ? 0 : 1;
        }

        return depth;
    }

    /// <summary>For each of these AngleSharp goes through the tree, or through a list that grows with them.</summary>
    private static bool CostsAWalk(IElement element) =>
        element.LocalName is "base" or "iframe" or "frame" or "object" or "applet" or "marquee" or "template"
        || element is IHtmlInputElement { Type: "radio", IsDefaultChecked: true };

    /// <summary>
    /// The parser copies every unclosed formatting element into each new block and announces none, so only memory shows them.
    /// </summary>
    /// <exception cref="LimitExceededException">The parse has taken too much.</exception>
    public void CheckMemory()
    {
        var allocated = GC.GetAllocatedBytesForCurrentThread() - allocatedAtStart;
        var inProportion = (BytesPerElement * elements) + (BytesPerCharacter * length);
        var atMost = (BytesPerElement * limits.MaxElements) + (HeldPerCharacter * length);
        if (allocated > FreeBytes + Math.Min(inProportion, atMost))
        {
            throw new LimitExceededException(
                Complexity,
                $"The markup multiplies when it is parsed ({Complexity}). Close its formatting elements, such as <b> and <font>.");
        }

        if (allocated > reported + ReportStep)
        {
            Claim(reported = allocated, limits);
        }
    }
}
