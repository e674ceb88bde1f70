using DurableTask.Core.Exceptions;
using Grpc.Core;
using Microsoft.DurableTask;
using Microsoft.DurableTask.Client;
using Microsoft.DurableTask.Converters;
using Moq;
using Unembed.Pipeline.Migrations;

namespace Unembed.Functions.Tests;

public sealed class DurableClientSchedulerTests
{
    private static readonly MigrationProgress Input = new("spring", BatchesAtOnce: 4, ActivitiesPerGeneration: 200);

    private readonly Mock<DurableTaskClient> client = new("test");

    [Fact]
    public async Task Start_AnIdThatExistsInAnyState_DoesNotRunItAgain()
    {
        StartOrchestrationOptions? options = null;
        client.Setup(mock => mock.ScheduleNewOrchestrationInstanceAsync(
                TaskNames.Migrate, Input, It.IsAny<StartOrchestrationOptions>(), It.IsAny<CancellationToken>()))
            .Callback((TaskName _, object _, StartOrchestrationOptions given, CancellationToken _) => options = given)
            .ThrowsAsync(new OrchestrationAlreadyExistsException());

        await Scheduler().StartAsync(TaskNames.Migrate, Input.Id, Input, CancellationToken.None);

        HashSet<string> states = ["Pending", "Running", "Completed", "Failed", "Terminated"];
        Assert.Equal(Input.Id, options?.InstanceId);
        Assert.Superset(states, options!.DedupeStatuses!.ToHashSet());
    }

    [Theory]
    [InlineData(OrchestrationRuntimeStatus.Pending, false)]
    [InlineData(OrchestrationRuntimeStatus.Running, false)]
    [InlineData(OrchestrationRuntimeStatus.Completed, true)]
    [InlineData(OrchestrationRuntimeStatus.Failed, true)]
    [InlineData(OrchestrationRuntimeStatus.Terminated, true)]
    public async Task Find_AnInstance_GivesItsProgressAndWhetherItEnded(OrchestrationRuntimeStatus status, bool hasEnded)
    {
        var converter = JsonDataConverter.Default;
        WhenFinding().ReturnsAsync(new OrchestrationMetadata(TaskNames.Migrate, Input.Id)
        {
            RuntimeStatus = status,
            DataConverter = converter,
            SerializedCustomStatus = converter.Serialize(Input),
        });

        Assert.Equal(new OrchestrationStatus(hasEnded, Input), await Scheduler().FindAsync(Input.Id, CancellationToken.None));
    }

    [Fact]
    public async Task Find_WhenTheHostFails_GivesItsCause()
    {
        WhenFinding().ThrowsAsync(new RpcException(new Status(StatusCode.Unknown, "Could not load it")));

        var error =
            await Assert.ThrowsAsync<StorageUnavailableException>(() => Scheduler().FindAsync(Input.Id, default));

        Assert.Contains("Could not load it", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Find_WhenTheHostNeverAnswers_GivesUp()
    {
        var never = new TaskCompletionSource<OrchestrationMetadata?>().Task;
        WhenFinding().Returns((string _, bool _, CancellationToken deadline) => never.WaitAsync(deadline));
        var impatient = new DurableClientScheduler(client.Object, TimeSpan.FromMilliseconds(1));

        await Assert.ThrowsAsync<StorageUnavailableException>(() => impatient.FindAsync(Input.Id, CancellationToken.None));
    }

    private DurableClientScheduler Scheduler() => new(client.Object, AzuriteFixture.Patience);

    private Moq.Language.Flow.ISetup<DurableTaskClient, Task<OrchestrationMetadata?>> WhenFinding() =>
        client.Setup(mock => mock.GetInstanceAsync(Input.Id, true, It.IsAny<CancellationToken>()));
}
