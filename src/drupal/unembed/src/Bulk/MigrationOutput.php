<?php

declare(strict_types=1);

namespace Drupal\unembed\Bulk;

use Drupal\unembed\UnembedException;

/**
 * The folder that a finished run of unembed migrate wrote.
 */
final class MigrationOutput {

  private const FORMAT_VERSION = 1;

  /**
   * Makes an output.
   *
   * @param string $path
   *   The folder.
   * @param \Drupal\unembed\Bulk\Delivery $files
   *   The files that were extracted.
   * @param bool $isFiltered
   *   Whether a policy was applied, which changes more than the images.
   * @param array<string, mixed> $totals
   *   What its report counts.
   */
  private function __construct(
    private readonly string $path,
    public readonly Delivery $files,
    public readonly bool $isFiltered,
    private readonly array $totals,
  ) {}

  /**
   * Opens the output of any migration.
   *
   * @throws \Drupal\unembed\UnembedException
   *   It is not the output of a whole migration.
   */
  public static function open(string $path): self {
    $report = is_file("$path/report.json") ? json_decode(JsonFiles::read("$path/report.json"), TRUE) : NULL;
    $fault = match (TRUE) {
      !is_array($report) => 'has no readable report.json. Give the --out folder of a finished unembed migrate',
      ($report['formatVersion'] ?? NULL) !== self::FORMAT_VERSION => 'has a format version that this module cannot read. Update the module',
      !empty($report['run']['dryRun']) => 'is from a dry run, which stores nothing. Run unembed migrate without --dry-run',
      ($report['run']['state'] ?? NULL) !== 'complete' => 'is from a migration that did not finish. Run unembed migrate again',
      default => NULL,
    };
    return $fault === NULL
      ? new self($path, new Delivery("$path/files", "$path/files.jsonl"), ($report['run']['policy'] ?? 'none') !== 'none', (array) ($report['totals'] ?? []))
      : throw new UnembedException("$path $fault.");
  }

  /**
   * Opens the output of a migration of what unembed:export wrote.
   *
   * @throws \Drupal\unembed\UnembedException
   */
  public static function ofExport(string $path): self {
    $output = self::open($path);
    return match (TRUE) {
      $output->exports() === [] => throw new UnembedException("$path has no .jsonl file in content/. Migrate a file that unembed:export wrote. After a SQL dump, use unembed:adopt."),
      $output->isCutShort() => throw new UnembedException("$path has fewer lines in content/ than its report counts. Copy it again, or migrate again."),
      default => $output,
    };
  }

  /**
   * Gives as much of a report as an import reads, for one export of some lines.
   */
  public static function reportOf(int $lines): array {
    return ['formatVersion' => self::FORMAT_VERSION, 'run' => ['state' => 'complete', 'dryRun' => FALSE], 'totals' => ['exports' => 1, 'documents' => $lines]];
  }

  /**
   * Lists the rewritten exports.
   *
   * @return array<string, string>
   *   Their paths, by their names relative to content/.
   */
  public function exports(): array {
    $content = "$this->path/content";
    $entries = is_dir($content) ? new \RecursiveIteratorIterator(new \RecursiveDirectoryIterator($content, \FilesystemIterator::SKIP_DOTS)) : [];
    $exports = [];
    foreach ($entries as $path => $entry) {
      if (preg_match('~\.jsonl(\.gz)?\z~i', $entry->getFilename()) === 1) {
        $exports[substr($path, strlen($content) + 1)] = $path;
      }
    }
    ksort($exports);
    return $exports;
  }

  /**
   * Counts the lines of the rewritten exports.
   */
  public function countLines(): int {
    return array_sum(array_map(static fn (string $path): int => iterator_count(JsonFiles::readLines($path)), $this->exports()));
  }

  /**
   * Whether lines are missing, as after a copy that was interrupted.
   */
  private function isCutShort(): bool {
    // The totals of a folder with files of other kinds count those too.
    return count($this->exports()) === ($this->totals['exports'] ?? NULL) && $this->countLines() < ($this->totals['documents'] ?? 0);
  }

}
