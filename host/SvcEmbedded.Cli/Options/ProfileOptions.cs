using System.CommandLine;
using SvcEmbedded.Model;

namespace SvcEmbedded.Cli.Options;

/// <summary>The options that set a codebook's fixed-point profile.</summary>
internal sealed class ProfileOptions(SvceCommand command)
{
    private static readonly Profile Default = new();

    private readonly Option<int?> sampleBits = command.Register(
        CommonOptions.Integer("--sample-bits", $"Width of a sample. Default: {Default.SampleBits}.", min: 2, max: 16)
    );
    private readonly Option<int?> softBits = command.Register(
        CommonOptions.Integer("--soft-bits", $"Width of a soft value. Default: {Default.SoftBits}.", min: 2, max: 16)
    );
    private readonly Option<Rounding?> rounding = command.Register(
        CommonOptions.Choice<Rounding>("--rounding", $"Rounding of soft values. Default: {Default.Rounding.Name()}.")
    );
    private readonly Option<int?> mmpBreadth = command.Register(
        CommonOptions.Integer(
            "--mmp-breadth",
            $"Children at each level of mmp. Default: {Default.MmpBreadth}.",
            min: 1,
            max: Profile.MaxMmpBreadth
        )
    );
    private readonly Option<int?> erasureThreshold = command.Register(
        CommonOptions.Integer(
            "--erasure-threshold",
            "Erase blocks whose confidence is below this. Default: 0, never.",
            min: 0,
            max: 255
        )
    );

    /// <summary>
    /// Applies the user's options to the starting profile, or to the default profile if that is null.
    /// </summary>
    public Profile Read(ParseResult args, Profile? start = null)
    {
        start ??= Default;
        return new Profile
        {
            SampleBits = args.GetValue(sampleBits) ?? start.SampleBits,
            SoftBits = args.GetValue(softBits) ?? start.SoftBits,
            Rounding = args.GetValue(rounding) ?? start.Rounding,
            MmpBreadth = args.GetValue(mmpBreadth) ?? start.MmpBreadth,
            ErasureThreshold = args.GetValue(erasureThreshold) ?? start.ErasureThreshold,
        };
    }
}
