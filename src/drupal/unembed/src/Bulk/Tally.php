<?php

declare(strict_types=1);

namespace Drupal\unembed\Bulk;

use Drupal\unembed\Text\CellAddress;

/**
 * Sums up payloads by field, and by the reason that they would stay embedded.
 */
final class Tally {

  /**
   * The reason of what a migration would turn into files: none.
   */
  public const MOVES = '';

  /**
   * The rows, by field and reason.
   *
   * @var array<string, array<string, int|string>>
   */
  private array $rows = [];

  /**
   * The entity that was last counted in each row.
   *
   * @var array<string, string|null>
   */
  private array $lastIds = [];

  /**
   * Counts the payloads of one value. Those of an entity must come together.
   *
   * @param string $holder
   *   An entity type's ID, or a table.
   * @param string $field
   *   The field, column or configuration.
   * @param \Drupal\unembed\Text\CellAddress|null $address
   *   Where the value is, if it belongs to an entity.
   * @param array<string, list<int>> $sizesByReason
   *   The payloads' sizes.
   */
  public function add(string $holder, string $field, ?CellAddress $address, array $sizesByReason): void {
    foreach ($sizesByReason as $reason => $sizes) {
      $key = "$holder $field $reason";
      $row = $this->rows[$key] ?? ['entity_type' => $holder, 'field' => $field]
        + array_fill_keys(['entities', 'cells', 'images', 'bytes', 'revision_bytes'], 0)
        + ['reason' => $reason];
      $row['entities'] += ($this->lastIds[$key] ?? NULL) === $address?->entityId ? 0 : 1;
      $row['cells']++;
      $row['images'] += count($sizes);
      $row['bytes'] += array_sum($sizes);
      $row['revision_bytes'] += $address?->column->inRevisionTable ? array_sum($sizes) : 0;
      $this->rows[$key] = $row;
      $this->lastIds[$key] = $address?->entityId;
    }
  }

  /**
   * Lists what would move, and then what would stay, each the heaviest first.
   *
   * @return list<array{entity_type: string, field: string, entities: int, cells: int, images: int, bytes: int, revision_bytes: int, reason: string}>
   *   The rows. The bytes include those in revision tables.
   */
  public function rows(): array {
    $rows = $this->rows;
    $rank = static fn (array $row): array => [$row['reason'] !== self::MOVES, -$row['bytes']];
    usort($rows, static fn (array $a, array $b): int => $rank($a) <=> $rank($b));
    return $rows;
  }

  /**
   * Sums a column over what would move, or over what would stay.
   */
  public function sum(string $column, bool $moves): int {
    return array_sum(array_column(array_filter($this->rows, static fn (array $row): bool => $moves === ($row['reason'] === self::MOVES)), $column));
  }

}
