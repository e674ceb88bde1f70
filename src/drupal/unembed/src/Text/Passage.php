<?php

declare(strict_types=1);

namespace Drupal\unembed\Text;

/**
 * A value in the database that is not formatted text, and is never rewritten.
 */
final class Passage {

  /**
   * Describes a value.
   *
   * @param string $holder
   *   An entity type's ID, or the name of a table that belongs to none.
   * @param string $name
   *   The field, the column, or the name of the configuration.
   * @param string $value
   *   The value.
   * @param \Drupal\unembed\Text\CellAddress|null $address
   *   Where it is, if it belongs to an entity.
   */
  public function __construct(
    public readonly string $holder,
    public readonly string $name,
    public readonly string $value,
    public readonly ?CellAddress $address = NULL,
  ) {}

}
