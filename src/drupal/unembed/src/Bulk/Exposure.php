<?php

declare(strict_types=1);

namespace Drupal\unembed\Bulk;

use Drupal\unembed\Content\Items;
use Drupal\unembed\Text\CellAddress;

/**
 * Counts whose files are about to be public, and whose are not.
 */
final class Exposure {

  private const MAX_EXAMPLES = 10;

  /**
   * The items that get files, as sets by scheme.
   *
   * @var array<string, array<string, true>>
   */
  private array $byScheme = [];

  /**
   * The items with public files in text that visitors cannot see, as a set.
   *
   * @var array<string, true>
   */
  private array $hidden = [];

  /**
   * The titles and links of the first of those.
   *
   * @var list<string>
   */
  private array $examples = [];

  public function __construct(private readonly Items $items) {}

  /**
   * Notes that a cell gets files in a scheme.
   */
  public function add(CellAddress $address, string $scheme): void {
    $item = $this->items->at($address);
    if ($item === NULL) {
      return;
    }
    $key = "{$item->host->getEntityTypeId()} {$item->host->id()}";
    $this->byScheme[$scheme][$key] = TRUE;
    if ($scheme === 'private' || isset($this->hidden[$key]) || $this->items->isPublished($address) && $item->isOpenToVisitors()) {
      return;
    }
    $this->hidden[$key] = TRUE;
    if (count($this->examples) < self::MAX_EXAMPLES) {
      $this->examples[] = (string) $item;
    }
  }

  /**
   * Counts the items that get files.
   *
   * @return array<string, int>
   *   The counts, by scheme.
   */
  public function counts(): array {
    return array_map(count(...), $this->byScheme);
  }

  /**
   * Counts the items with public files in text that visitors cannot see.
   */
  public function hiddenCount(): int {
    return count($this->hidden);
  }

  /**
   * Names the first of those.
   *
   * @return list<string>
   *   Their titles and links.
   */
  public function examples(): array {
    return $this->examples;
  }

}
