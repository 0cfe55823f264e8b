using System.Text.Json.Nodes;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using SvcEmbedded.Codegen.Files;
using SvcEmbedded.Harness.Reports;
using SvcEmbedded.Harness.Vectors;
using SvcEmbedded.Harness.Verification;
using SvcEmbedded.Model;

namespace SvcEmbedded.Harness.Service;

/// <summary>The hosted service: a thread for each device, and reports for all of them when it stops.</summary>
internal sealed class BenchService(ServiceSettings settings, IHostApplicationLifetime lifetime, ILoggerFactory logs) : BackgroundService
{
    // After a stop, how long the vectors under way may take. A device that died just before is caught by this.
    private static readonly TimeSpan Drain = TimeSpan.FromSeconds(3);

    private readonly DeviceWatch[] watches = [.. settings.Devices.Select(device => new DeviceWatch(device, logs.CreateLogger("SvcEmbedded.Device")))];

    public IEnumerable<(string Name, Result Result)> Results => watches.Select(watch => (watch.Name, watch.Result));

    public Verdict Verdict => Result.Worst([.. watches.Select(watch => watch.Result.Verdict)]);

    /// <summary>Builds a Generic Host, and runs it until the duration is over or a signal or the token stops it.</summary>
    public static BenchService Host(IConfigurationRoot configuration, string folder, Action<ILoggingBuilder> addLogs, CancellationToken cancel)
    {
        HostApplicationBuilder builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(null);
        builder.Configuration.AddConfiguration(configuration);
        builder.Services.AddSingleton(ServiceSettings.From(configuration, folder)).AddSingleton<BenchService>();
        builder.Services.AddHostedService(services => services.GetRequiredService<BenchService>());
        builder.Services.Configure<ConsoleLifetimeOptions>(options => options.SuppressStatusMessages = true);

        // A failure reaches the user as one line from the caller, not as a logged stack trace.
        addLogs(builder.Logging.AddConfiguration(configuration.GetSection("Logging")).AddFilter("Microsoft.Extensions.Hosting", LogLevel.None));
        using IHost host = Build(builder);
        BenchService service = host.Services.GetRequiredService<BenchService>();
        service.Prepare(cancel);
        host.StartAsync(CancellationToken.None).GetAwaiter().GetResult();
        host.WaitForShutdownAsync(cancel).GetAwaiter().GetResult();
        service.ExecuteTask!.GetAwaiter().GetResult();
        return service;
    }

    public JsonObject ToJson() => new()
    {
        ["verdict"] = Verdict.Name(),
        ["planned"] = watches.Sum(watch => watch.Result.Planned),
        ["answered"] = watches.Sum(watch => watch.Result.Answered),
        ["mismatches"] = watches.Sum(watch => watch.Result.Mismatches),
        ["devices"] = new JsonArray([.. watches.Select(watch => watch.ToJson())]),
    };

    public override void Dispose()
    {
        Array.ForEach(watches, watch => watch.Dispose());
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken);
        using var abort = new CancellationTokenSource();
        using CancellationTokenRegistration _ = stop.Token.Register(() => abort.CancelAfter(Drain));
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

        try
        {
            await Task.WhenAll(watches.Select(watch => Task.Factory.StartNew(() => Watch(watch), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)));
        }
        finally
        {
            SaveReports();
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
            throw new Codegen.InputException($"Logging: {error.Message}");
        }
    }

    /// <summary>Until the service ends, its reports say so: an earlier run's pass must not stand for this one.</summary>
    private void Prepare(CancellationToken cancel)
    {
        Array.ForEach(watches, watch => watch.Result.Error = "the service is still running, or was killed");
        SaveReports();
        Array.ForEach(watches, watch => watch.Result.Error = null);
        Array.ForEach(watches, watch => watch.Prepare(cancel));
    }

    private void SaveReports()
    {
        JUnitReport.Save(Path.Join(settings.Reports, "junit.xml"), Results);
        OutputFile.WriteText(Path.Join(settings.Reports, "report.json"), JsonText.Format(ToJson()));
        foreach ((string name, Result result) in Results.Where(device => device.Result.Kept.Count > 0))
            VectorFile.Save(Path.Join(settings.Reports, $"{name}-failures.json"), result.Book!, result.Kept.Select(mismatch => mismatch.Vector));
    }
}
