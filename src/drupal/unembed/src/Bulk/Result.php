<?php

declare(strict_types=1);

namespace Drupal\unembed\Bulk;

use Drupal\unembed\Text\CellAddress;

/**
 * An outcome, the cell or line that it concerns, and the cause of a failure.
 */
final class Result {

  public function __construct(
    public readonly Outcome $outcome,
    public readonly string $place,
    public readonly ?string $cause = NULL,
    public readonly ?CellAddress $address = NULL,
  ) {}

  /**
   * Makes the result for a cell.
   */
  public static function at(CellAddress $address, Outcome $outcome, ?string $cause = NULL): self {
    return new self($outcome, (string) $address, $cause, $address);
  }

}
