using System.Text.Json.Nodes;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using SvcEmbedded.Common.Errors;
using SvcEmbedded.Harness.Verification;

namespace SvcEmbedded.Harness.Service;

/// <summary>
/// The hosted service of svce serve. It tests each device on a thread of its own, and writes the reports when it stops.
/// </summary>
internal sealed class BenchService(ServiceSettings settings, IHostApplicationLifetime lifetime, ILoggerFactory logs)
    : BackgroundService
{
    private readonly DeviceWatch[] watches =
    [
        .. settings.Devices.Select(device => new DeviceWatch(device, logs.CreateLogger("SvcEmbedded.Device"))),
    ];

    public IEnumerable<(string Name, Result Result)> Results => watches.Select(watch => (watch.Name, watch.Result));

    public Verdict Verdict => Result.Worst([.. watches.Select(watch => watch.Result.Verdict)]);

    /// <summary>Runs a Generic Host until the duration is over, or a signal or the token stops it.</summary>
    public static BenchService Host(
        IConfigurationRoot configuration,
        string folder,
        Action<ILoggingBuilder> addLogs,
        CancellationToken cancel
    )
    {
        ServiceReports.SaveUnfinished(ServiceSettings.ReportsOf(configuration, folder));
        HostApplicationBuilder builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(null);
        builder.Configuration.AddConfiguration(configuration);
        builder.Services.AddSingleton(ServiceSettings.From(configuration, folder)).AddSingleton<BenchService>();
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
        Array.ForEach(service.watches, watch => watch.Prepare(cancel));
        host.StartAsync(CancellationToken.None).GetAwaiter().GetResult();
        host.WaitForShutdownAsync(cancel).GetAwaiter().GetResult();
        service.ExecuteTask!.GetAwaiter().GetResult();
        return service;
    }

    public JsonObject ToJson() =>
        ServiceReports.Json([.. watches.Select(watch => watch.Result)], [.. watches.Select(watch => watch.ToJson())]);

    public override void Dispose()
    {
        Array.ForEach(watches, watch => watch.Dispose());
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken);
        using var abort = new CancellationTokenSource();
        using CancellationTokenRegistration _ = stop.Token.Register(() => abort.CancelAfter(settings.Drain));
        stop.CancelAfter(settings.Duration ?? Timeout.InfiniteTimeSpan);
        void Watch(DeviceWatch watch)
        {
            try
            {
                watch.Run(stop.Token, abort.Token);
            }
            catch (Exception error)
            {
                watch.Result.Error = error.Message;
                stop.Cancel();
                throw;
            }
        }

        Task Start(DeviceWatch watch) =>
            Task.Factory.StartNew(
                () => Watch(watch),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );

        try
        {
            await Task.WhenAll(watches.Select(Start));
        }
        finally
        {
            ServiceReports.Save(settings.Reports, [.. Results], ToJson());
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
