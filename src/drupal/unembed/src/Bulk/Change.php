<?php

declare(strict_types=1);

namespace Drupal\unembed\Bulk;

use Drupal\unembed\Text\CellAddress;

/**
 * A value to write, and the hashes of the only values that it may replace.
 */
final class Change {

  /**
   * Makes a change.
   *
   * @param \Drupal\unembed\Text\CellAddress $address
   *   The cell.
   * @param int|null $lastRevisionId
   *   The highest revision ID at the time that the cell was read.
   * @param list<string> $expectedHashes
   *   Each the SHA-256 of a value, or its FileUrls::fingerprint().
   * @param string $value
   *   The new value.
   */
  public function __construct(
    public readonly CellAddress $address,
    public readonly ?int $lastRevisionId,
    public readonly array $expectedHashes,
    public readonly string $value,
  ) {}

}
