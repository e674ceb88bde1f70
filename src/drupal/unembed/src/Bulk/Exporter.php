<?php

declare(strict_types=1);

namespace Drupal\unembed\Bulk;

use Drupal\unembed\Content\Items;
use Drupal\unembed\Files\FileRules;
use Drupal\unembed\Text\CellStore;
use Drupal\unembed\Text\Payloads;
use Drupal\unembed\Text\TextFormats;
use Drupal\unembed\UnembedException;

/**
 * Exports the cells that hold something that this site would take as a file.
 */
final class Exporter {

  public function __construct(
    private readonly CellStore $cells,
    private readonly TextFormats $formats,
    private readonly FileRules $rules,
    private readonly Items $items,
  ) {}

  /**
   * Writes the affected cells to a new file.
   *
   * @param string $path
   *   The file's path.
   * @param \Drupal\unembed\Bulk\Selection $selection
   *   Which cells to look at.
   * @param callable(\Drupal\unembed\Text\CellAddress): void $onUnreadable
   *   Is told of each cell that is left out, as it is not valid UTF-8.
   * @param (callable(): void)|null $onProgress
   *   Is called for each cell that is written.
   *
   * @return int
   *   The number of cells written.
   */
  public function export(string $path, Selection $selection, callable $onUnreadable, ?callable $onProgress = NULL): int {
    if (!str_ends_with(strtolower($path), '.jsonl')) {
      throw new UnembedException("$path must end in .jsonl, for unembed migrate to know its format.");
    }
    if (file_exists($path)) {
      throw new UnembedException("$path exists, and a rollback may need it. Give another name.");
    }
    return JsonFiles::writeLines($path, $this->lines($selection, $onUnreadable, $onProgress));
  }

  /**
   * Walks the lines of an export.
   *
   * @return \Generator<\Drupal\unembed\Bulk\ExportLine>
   *   The lines.
   */
  private function lines(Selection $selection, callable $onUnreadable, ?callable $onProgress): \Generator {
    $lastRevisionIds = $this->cells->lastRevisionIds();
    foreach ($this->affectedCells($selection) as $cell) {
      if (mb_check_encoding($cell->value, 'UTF-8')) {
        yield new ExportLine($cell, hash('sha256', $cell->value), $lastRevisionIds[$cell->address->column->entityType] ?? NULL);
        $onProgress === NULL || $onProgress();
      }
      else {
        $onUnreadable($cell->address);
      }
    }
  }

  /**
   * Walks the selected HTML cells that seem to hold such a file.
   *
   * @return \Generator<\Drupal\unembed\Text\Cell>
   *   The cells, with those of one entity together.
   */
  private function affectedCells(Selection $selection): \Generator {
    foreach ($this->cells->search(Payloads::LIKE) as $cell) {
      if ($this->formats->isHtml($cell->format) && Payloads::areIn($cell->value, $this->rules->kinds()) && $selection->includes($cell->address, $this->items)) {
        yield $cell;
      }
    }
  }

}
