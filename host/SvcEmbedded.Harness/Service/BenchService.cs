using System.Text.Json.Nodes;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Common.Files;
using SvcEmbedded.Harness.Verification;

namespace SvcEmbedded.Harness.Service;

/// <summary>
/// The hosted service of svce serve. It tests each device on a thread of its own, and writes the reports when it stops.
/// </summary>
internal sealed class BenchService(
    OutputWriter writer,
    ServiceSettings settings,
    IHostApplicationLifetime lifetime,
    ILoggerFactory logs
) : BackgroundService
{
    private readonly DeviceMonitor[] monitors =
    [
        .. settings.Devices.Select(device => new DeviceMonitor(device, logs.CreateLogger("SvcEmbedded.Device"))),
    ];

    public IEnumerable<(string Name, VerificationResult Result)> Results =>
        monitors.Select(monitor => (monitor.Name, monitor.Result));

    public Verdict Verdict => VerificationResult.WorstVerdict([.. monitors.Select(monitor => monitor.Result.Verdict)]);

    /// <summary>Runs a Generic Host until the duration is over, or a signal or the token stops it.</summary>
    public static BenchService Host(
        OutputWriter writer,
        IConfigurationRoot configuration,
        string folder,
        Action<ILoggingBuilder> addLogs,
        CancellationToken cancel
    )
    {
        ServiceReports.SaveUnfinished(writer, ServiceSettings.ReportFolder(configuration, folder));
        HostApplicationBuilder builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(null);
        builder.Configuration.AddConfiguration(configuration);
        builder
            .Services.AddSingleton(writer)
            .AddSingleton(ServiceSettings.From(configuration, folder))
            .AddSingleton<BenchService>();
        builder.Services.AddHostedService(services => services.GetRequiredService<BenchService>());
        builder.Services.Configure<ConsoleLifetimeOptions>(options => options.SuppressStatusMessages = true);

        // A failure reaches the user as one line from the caller, not as a logged stack trace.
        addLogs(
            builder
                .Logging.AddConfiguration(configuration.GetSection("Logging"))
                .AddFilter("Microsoft.Extensions.Hosting", LogLevel.None)
        );
        using IHost host = Build(builder);
        BenchService service = host.Services.GetRequiredService<BenchService>();
        Array.ForEach(service.monitors, monitor => monitor.Prepare(cancel));
        host.StartAsync(CancellationToken.None).GetAwaiter().GetResult();
        host.WaitForShutdownAsync(cancel).GetAwaiter().GetResult();
        service.ExecuteTask!.GetAwaiter().GetResult();
        return service;
    }

    public JsonObject ToJson() =>
        ServiceReports.Json(
            [.. monitors.Select(monitor => monitor.Result)],
            [.. monitors.Select(monitor => monitor.ToJson())]
        );

    public override void Dispose()
    {
        Array.ForEach(monitors, monitor => monitor.Dispose());
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken);
        using var abort = new CancellationTokenSource();
        using CancellationTokenRegistration _ = stop.Token.Register(() => abort.CancelAfter(settings.Drain));
        stop.CancelAfter(settings.Duration ?? Timeout.InfiniteTimeSpan);
        void RunMonitor(DeviceMonitor monitor)
        {
            try
            {
                monitor.Run(stop.Token, abort.Token);
            }
            catch (Exception error)
            {
                monitor.Result.Error = error.Message;
                stop.Cancel();
                throw;
            }
        }

        Task Start(DeviceMonitor monitor) =>
            Task.Factory.StartNew(
                () => RunMonitor(monitor),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );

        try
        {
            await Task.WhenAll(monitors.Select(Start));
        }
        finally
        {
            ServiceReports.Save(writer, settings.Reports, [.. Results], ToJson());
            lifetime.StopApplication();
        }
    }

    private static IHost Build(HostApplicationBuilder builder)
    {
        try
        {
            return builder.Build();
        }
        catch (InvalidOperationException error)
        {
            throw new InputException($"Logging: {error.Message}");
        }
    }
}
