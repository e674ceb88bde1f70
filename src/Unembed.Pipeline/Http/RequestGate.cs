using System.Diagnostics;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using Unembed.Pipeline.Access;

namespace Unembed.Pipeline.Http;

/// <summary>What both hosts put around every handler: access, admission, problem details, one log entry and one span.</summary>
internal sealed partial class RequestGate(RouteGuard guard, Admission admission, ILogger<RequestGate> log)
{
    /// <summary>Runs a handler and writes its result, or the problem that stopped it, to the response.</summary>
    public async Task RunAsync(Route route, HttpRequest request, Func<Task<IResult>> handle)
    {
        var context = request.HttpContext;
        var started = Stopwatch.GetTimestamp();
        using var span = StartSpan(route, request);
        using var share = admission.Enter();
        context.Features.Set(share);
        context.Response.Headers.XContentTypeOptions = "nosniff";
        try
        {
            await guard.CheckAsync(route, request);
            await (await handle()).ExecuteAsync(context);
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            Abandon(context, StatusCodes.Status499ClientClosedRequest);
        }
        catch (Exception error)
        {
            var problem = error is OutOfMemoryException ? share.OutOfMemory() : ProblemFor(error, route);
            if (context.Response.HasStarted)
            {
                Abandon(context, problem.Status);
            }
            else
            {
                await new ProblemResult(problem, forEditor: route.Access == RouteAccess.Upload).ExecuteAsync(context);
            }
        }

        var status = context.Response.StatusCode;
        var milliseconds = Math.Round(Stopwatch.GetElapsedTime(started).TotalMilliseconds, 1);
        span?.SetTag("http.response.status_code", status).SetStatus(status >= 500 ? ActivityStatusCode.Error : ActivityStatusCode.Unset);
        LogAnswered(status >= 500 ? LogLevel.Warning : LogLevel.Information, route.Name, status, milliseconds);
    }

    private static Activity? StartSpan(Route route, HttpRequest request)
    {
        // The Functions worker has started a span already. Otherwise the caller's is the parent.
        var caller = default(ActivityContext);
        if (Activity.Current is null)
        {
            ActivityContext.TryParse(request.Headers.TraceParent, request.Headers.TraceState, isRemote: true, out caller);
        }

        return Telemetry.Source.StartActivity($"{request.Method} {route.Path}", Activity.Current is null ? ActivityKind.Server : ActivityKind.Internal, caller)
            ?.SetTag("http.request.method", request.Method)
            .SetTag("http.route", route.Path);
    }

    /// <summary>Cuts the connection, so that half a response cannot pass for a whole one.</summary>
    private static void Abandon(HttpContext context, int status)
    {
        if (!context.Response.HasStarted)
        {
            context.Response.StatusCode = status;
        }

        context.Abort();
    }

    private ProblemException ProblemFor(Exception error, Route route)
    {
        switch (error)
        {
            case ProblemException problem:
                return problem;
            case LimitExceededException exceeded:
                return new(StatusCodes.Status422UnprocessableEntity, exceeded.Message) { Limit = exceeded.Limit };
            case BadHttpRequestException malformed:
                return new(malformed.StatusCode, malformed.Message);
            case StorageUnavailableException:
                LogStorageDown(route.Name, error.Message, error.GetBaseException().GetType().Name);
                return new(StatusCodes.Status503ServiceUnavailable, $"{error.Message} It is safe to send the request again.");
            default:
                // An exception's message can quote content, so only its type and stack are logged.
                LogFault(route.Name, error.GetType().FullName, error.StackTrace);
                return new(StatusCodes.Status500InternalServerError, "The service failed unexpectedly. Its log says where.");
        }
    }

    // infra/alerts.bicep looks for these words.
    [LoggerMessage("{Route} answered {Status} in {Milliseconds} ms")]
    private partial void LogAnswered(LogLevel level, string route, int status, double milliseconds);

    [LoggerMessage(LogLevel.Warning, "{Route} could not use storage: {Cause} ({ExceptionType})")]
    private partial void LogStorageDown(string route, string cause, string exceptionType);

    [LoggerMessage(LogLevel.Error, "{Route} failed with {ExceptionType} {StackTrace}")]
    private partial void LogFault(string route, string? exceptionType, string? stackTrace);
}
