<?php

declare(strict_types=1);

namespace Drupal\unembed\Text;

/**
 * A database column that holds text, such as the value or summary of a field.
 */
final class TextColumn {

  /**
   * Describes a column.
   *
   * @param string $entityType
   *   The entity type's ID.
   * @param string $field
   *   The field's name.
   * @param string $property
   *   For formatted text, either "value" or "summary".
   * @param string $table
   *   The table, without the site's prefix.
   * @param string $name
   *   The column's name.
   * @param string|null $formatColumn
   *   The column beside it that names the text format.
   * @param array<string, string> $keys
   *   The columns that identify a row, by role: "id", and those of "revision",
   *   "langcode", "delta" and "deleted" that the table has.
   * @param bool $inRevisionTable
   *   Whether the table has rows for every revision.
   * @param int|null $maxLength
   *   How many characters fit, where that is few enough to matter.
   */
  public function __construct(
    public readonly string $entityType,
    public readonly string $field,
    public readonly string $property,
    public readonly string $table,
    public readonly string $name,
    public readonly ?string $formatColumn,
    public readonly array $keys,
    public readonly bool $inRevisionTable,
    public readonly ?int $maxLength,
  ) {}

  /**
   * Whether a text fits. A URL with its attributes can outgrow a tiny image.
   */
  public function fits(string $text): bool {
    return $this->maxLength === NULL || mb_strlen($text) <= $this->maxLength;
  }

}
