<?php

declare(strict_types=1);

namespace Drupal\unembed\Bulk;

use Drupal\unembed\Content\EntityCaches;
use Drupal\unembed\Content\Items;
use Drupal\unembed\Files\FileRules;
use Drupal\unembed\Files\FileUrls;
use Drupal\unembed\Files\InlineFiles;
use Drupal\unembed\Text\TextColumns;
use Drupal\unembed\UnembedException;

/**
 * Brings a migration's output into the site, and takes it out again.
 *
 * Neither keeps any state, so running one again finishes an interrupted run.
 */
final class Importer {

  public function __construct(
    private readonly TextColumns $columns,
    private readonly FileRules $rules,
    private readonly InlineFiles $files,
    private readonly FileUrls $urls,
    private readonly Items $items,
    private readonly ChangeWriter $writer,
    private readonly EntityCaches $caches,
  ) {}

  /**
   * Decides where a migration's files go, from the texts that use them.
   *
   * @throws \Drupal\unembed\UnembedException
   *   A record is damaged, or the site cannot take a file.
   */
  public function plan(MigrationOutput $output): FilePlan {
    $plan = new FilePlan($this->rules, $this->files, $this->items, $this->caches);
    $plan->expect($output->files->records());
    foreach ($output->exports() as $path) {
      foreach (JsonFiles::readLines($path) as $json) {
        try {
          $cell = ExportLine::fromJson(JsonFiles::decode($json), $this->columns)->cell;
        }
        catch (UnembedException) {
          // The import will list this line.
          continue;
        }
        $plan->place($cell->value, $this->rules->schemeFor($cell->format), $cell->address);
      }
    }
    return $plan;
  }

  /**
   * Writes the migrated values where cells still hold the exported ones.
   *
   * @param \Drupal\unembed\Bulk\MigrationOutput $output
   *   The output, whose files must be installed.
   * @param bool $correctsUrls
   *   Whether to also write where an earlier import had other URLs.
   *
   * @return \Generator<\Drupal\unembed\Bulk\Result>
   *   The results. The work is done as they are taken.
   */
  public function import(MigrationOutput $output, bool $correctsUrls): \Generator {
    $baseUrls = $output->files->baseUrls();
    $changeFor = function (ExportLine $migrated) use ($baseUrls, $correctsUrls): Change {
      $value = $this->urls->localize($migrated->cell->value, $baseUrls);
      $expected = [$migrated->sha256, ...($correctsUrls ? [FileUrls::fingerprint($value)] : [])];
      return new Change($migrated->cell->address, $migrated->lastRevisionId, $expected, $value);
    };
    foreach ($output->exports() as $path) {
      yield from $this->apply($path, onlyImages: !$output->isFiltered, changeFor: $changeFor);
    }
  }

  /**
   * Writes the exported values where cells still hold the imported ones.
   *
   * @param string $export
   *   The file or folder that was migrated.
   * @param \Drupal\unembed\Bulk\MigrationOutput $output
   *   What the migration made of it.
   *
   * @return \Generator<\Drupal\unembed\Bulk\Result>
   *   The results. The work is done as they are taken.
   */
  public function rollBack(string $export, MigrationOutput $output): \Generator {
    $baseUrls = $output->files->baseUrls();
    $exports = $output->exports();
    if (!is_dir($export) && count($exports) > 1) {
      throw new UnembedException('The migration had several exports. Give the folder that holds them.');
    }
    foreach ($exports as $name => $path) {
      $originals = self::byPosition(JsonFiles::readLines(is_dir($export) ? "$export/$name" : $export));
      // Open it now, so that a missing file is one error, not one for each line.
      $originals->rewind();
      yield from $this->apply($path, onlyImages: FALSE, changeFor: fn (ExportLine $migrated, int $position): Change => new Change(
        $migrated->cell->address,
        $migrated->lastRevisionId,
        [FileUrls::fingerprint($this->urls->localize($migrated->cell->value, $baseUrls))],
        self::originalOf($migrated, $originals, $position),
      ));
    }
  }

  /**
   * Turns the lines of a rewritten export into changes, and writes those.
   *
   * @param string $path
   *   The rewritten export.
   * @param bool $onlyImages
   *   Whether a change may do nothing but put files in the place of images.
   * @param callable(\Drupal\unembed\Bulk\ExportLine, int): \Drupal\unembed\Bulk\Change $changeFor
   *   Makes the change for a line and its position, blank lines not counted.
   *
   * @return \Generator<\Drupal\unembed\Bulk\Result>
   *   The results.
   */
  private function apply(string $path, bool $onlyImages, callable $changeFor): \Generator {
    $pending = NULL;
    $position = -1;
    foreach (JsonFiles::readLines($path) as $number => $json) {
      $position++;
      try {
        $line = ExportLine::fromJson(JsonFiles::decode($json), $this->columns);
        $change = $line->isOriginal() ? NULL : $changeFor($line, $position);
      }
      catch (UnembedException $exception) {
        yield new Result(Outcome::Failed, basename($path) . ", line $number", $exception->getMessage());
        continue;
      }
      if ($change === NULL) {
        yield Result::at($line->cell->address, Outcome::NotMigrated);
        continue;
      }
      if (!$pending?->concerns($change)) {
        yield from $this->commit($pending, $onlyImages);
        $pending = new EntityChanges($change->address->column->entityType, $change->address->entityId, $change->lastRevisionId);
      }
      $pending->add($change);
    }
    yield from $this->commit($pending, $onlyImages);
  }

  /**
   * Writes the changes to one entity.
   *
   * @return list<\Drupal\unembed\Bulk\Result>
   *   The results.
   */
  private function commit(?EntityChanges $changes, bool $onlyImages): array {
    if ($changes === NULL) {
      return [];
    }
    $results = $this->writer->write($changes, $onlyImages);
    // Also if nothing was written: an earlier run may have died just here.
    $this->caches->invalidate($changes->entityType, $changes->entityId);
    return $results;
  }

  /**
   * Numbers lines from zero, with no gaps where there were blank ones.
   *
   * @return \Generator<int, string>
   *   The same lines.
   */
  private static function byPosition(\Generator $lines): \Generator {
    foreach ($lines as $line) {
      yield $line;
    }
  }

  /**
   * Reads on to the same line in the export, and gives its value.
   */
  private static function originalOf(ExportLine $migrated, \Generator $originals, int $position): string {
    while ($originals->valid() && $originals->key() < $position) {
      $originals->next();
    }
    $value = json_decode((string) $originals->current(), TRUE)['value'] ?? NULL;
    return is_string($value) && hash('sha256', $value) === $migrated->sha256
      ? $value
      : throw new UnembedException('The export does not have the value that this line was made from. Give the file that was migrated, as it was written.');
  }

}
