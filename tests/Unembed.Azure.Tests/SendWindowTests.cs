using Moq;

namespace Unembed.Azure.Tests;

public sealed class SendWindowTests
{
    private const long Block = SendWindow.Narrowest;

    [Theory]
    [InlineData(0.25, 1)]
    [InlineData(4, 5)]
    [InlineData(1000, 32)]
    public void Window_OnALinkOfAnySpeed_FillsItAndKeepsEachRequestShort(double megabitsPerSecond, int widest)
    {
        var seconds = 0.0;
        var clock = new Mock<TimeProvider>();
        clock.Setup(time => time.TimestampFrequency).Returns(1000);
        clock.Setup(time => time.GetTimestamp()).Returns(() => (long)(seconds * 1000));
        var window = new SendWindow(clock.Object);
        var turns = Enumerable.Range(0, 200).Select(_ => window.EnterAsync(Block)).ToList();

        var widths = new List<int>();
        for (var arrived = 0; arrived < turns.Count; arrived++)
        {
            widths.Add(turns.Count(turn => turn.IsCompleted) - arrived);
            seconds += Block * 8 / (megabitsPerSecond * 1e6);
            window.Leave(Block, hasArrived: true);
        }

        Assert.Equal((1, widest), (widths.Min(), widths.Max()));
    }
}
