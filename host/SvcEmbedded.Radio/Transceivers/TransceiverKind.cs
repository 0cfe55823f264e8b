namespace SvcEmbedded.Radio.Transceivers;

/// <summary>The FSK radio chips whose settings are known.</summary>
internal enum TransceiverKind
{
    Sx1276,
    Rfm69,
    Sx1262,
    Cc1101,
}
