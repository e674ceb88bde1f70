<?php

declare(strict_types=1);

namespace Drupal\unembed\Files;

/**
 * Where a new file goes, and whose it is.
 */
final class Placement {

  public function __construct(
    public readonly string $scheme,
    public readonly int $ownerId = 0,
  ) {}

  /**
   * Gives the placement of a file that another text has placed already.
   */
  public function after(?self $earlier): self {
    return $earlier === NULL ? $this : new self(FileRules::stricter($earlier->scheme, $this->scheme), $earlier->ownerId ?: $this->ownerId);
  }

}
