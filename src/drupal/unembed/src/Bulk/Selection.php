<?php

declare(strict_types=1);

namespace Drupal\unembed\Bulk;

use Drupal\unembed\Content\Items;
use Drupal\unembed\Text\CellAddress;

/**
 * Which content to migrate. An empty list, like NULL, leaves nothing out.
 */
final class Selection {

  /**
   * Makes a selection.
   *
   * @param list<string> $entityTypes
   *   The IDs of entity types.
   * @param list<string> $bundles
   *   The IDs of bundles.
   * @param list<string> $fields
   *   The names of fields.
   * @param bool|null $published
   *   Whether the text must be published, or must not be.
   */
  public function __construct(
    public readonly array $entityTypes = [],
    public readonly array $bundles = [],
    public readonly array $fields = [],
    public readonly ?bool $published = NULL,
  ) {}

  /**
   * Whether a cell is selected. A paragraph also counts as the page it is on.
   */
  public function includes(CellAddress $address, Items $items): bool {
    if (!self::allows($this->fields, $address->column->field)) {
      return FALSE;
    }
    if (!$this->dependsOnItems()) {
      return TRUE;
    }
    $item = $items->at($address);
    return $item !== NULL
      && self::allows($this->entityTypes, $item->entity->getEntityTypeId(), $item->host->getEntityTypeId())
      && self::allows($this->bundles, $item->entity->bundle(), $item->host->bundle())
      && ($this->published === NULL || $this->published === $items->isPublished($address));
  }

  /**
   * Whether a cell's address is not enough to tell.
   */
  private function dependsOnItems(): bool {
    return $this->entityTypes !== [] || $this->bundles !== [] || $this->published !== NULL;
  }

  /**
   * Whether a list is empty, or has one of the names.
   */
  private static function allows(array $list, string ...$names): bool {
    return $list === [] || array_intersect($names, $list) !== [];
  }

}
