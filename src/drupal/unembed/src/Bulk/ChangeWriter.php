<?php

declare(strict_types=1);

namespace Drupal\unembed\Bulk;

use Drupal\Core\Database\Connection;
use Drupal\unembed\Files\FileUrls;
use Drupal\unembed\Files\UsageCounter;
use Drupal\unembed\Text\Cell;
use Drupal\unembed\Text\CellAddress;
use Drupal\unembed\Text\CellStore;
use Drupal\unembed\Text\Rewrite;
use Drupal\unembed\Text\TextFormats;
use Drupal\unembed\UnembedException;

/**
 * Writes an entity's cells and its usage, in one transaction.
 *
 * Values are compared here, by hash and under a row lock. In SQL, MySQL's
 * collations would take a change of case or of trailing spaces for no change.
 */
final class ChangeWriter {

  public function __construct(
    private readonly Connection $database,
    private readonly CellStore $cells,
    private readonly TextFormats $formats,
    private readonly FileUrls $urls,
    private readonly UsageCounter $usage,
  ) {}

  /**
   * Applies the changes to one entity.
   *
   * @param \Drupal\unembed\Bulk\EntityChanges $changes
   *   The changes.
   * @param bool $onlyImages
   *   Whether they may do nothing but put files in the place of images.
   *
   * @return list<\Drupal\unembed\Bulk\Result>
   *   One result for each exported cell, and one for each copy written.
   */
  public function write(EntityChanges $changes, bool $onlyImages): array {
    $transaction = $this->database->startTransaction();
    try {
      $results = [];
      $unseen = $changes->exported();
      foreach ($this->cells->lock($changes->entityType, $changes->entityId, $changes->fields()) as $cell) {
        $row = EntityChanges::rowOf($cell->address);
        $fingerprint = FileUrls::fingerprint($cell->value);
        $value = $this->formats->isHtml($cell->format)
          ? $changes->valueFor($cell->address, hash('sha256', $cell->value)) ?? $changes->valueFor($cell->address, $fingerprint)
          : NULL;
        if ($value !== NULL && $value !== $cell->value) {
          $results[] = $this->replace($cell, $value, $onlyImages);
        }
        elseif (isset($unseen[$row])) {
          $results[] = Result::at($cell->address, $changes->writes($fingerprint) ? Outcome::AlreadyWritten : Outcome::Edited);
        }
        unset($unseen[$row]);
      }
      foreach ($unseen as $address) {
        $results[] = Result::at($address, Outcome::Deleted);
      }
      $this->usage->recount($changes->entityType, $changes->entityId);
    }
    catch (\Throwable $failure) {
      $transaction->rollBack();
      $cause = UnembedException::causeOf($failure);
      return array_map(static fn (CellAddress $address): Result => Result::at($address, Outcome::Failed, $cause), array_values($changes->exported()));
    }
    // This commits.
    unset($transaction);
    return $results;
  }

  /**
   * Writes one cell, unless that would lose something.
   */
  private function replace(Cell $cell, string $value, bool $onlyImages): Result {
    if (!$cell->address->column->fits($value)) {
      return Result::at($cell->address, Outcome::Failed, 'The new text is longer than the field allows.');
    }
    if ($this->urls->wouldBreak($cell->value, $value)) {
      return Result::at($cell->address, Outcome::Failed, 'The new text refers to a file that neither this site nor files.jsonl has.');
    }
    if ($onlyImages && !Rewrite::keepsText($cell->value, $value, $this->urls->in($value))) {
      return Result::at($cell->address, Outcome::Failed, 'The new text differs in more than its images, so a file was altered after the export. Export and migrate again.');
    }
    $this->cells->write($cell->address, $value);
    return Result::at($cell->address, Outcome::Written);
  }

}
