namespace SvcEmbedded.Cli.Output;

/// <summary>The process exit codes of svce. Scripts depend on these values.</summary>
internal enum ExitStatus
{
    Success = 0,
    CheckFailed = 1,
    BadInput = 2,
    Unavailable = 3,
    Interrupted = 130,
}
