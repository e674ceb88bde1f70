namespace Unembed.Containers.Streams;

/// <summary>A compressed export proved damaged. Discard its output and its outcomes, and copy it unchanged.</summary>
internal sealed class DamagedExportException(Finding finding, Exception? cause = null) : Exception(
    finding.Message, cause)
{
    public Finding Finding { get; } = finding;
}
