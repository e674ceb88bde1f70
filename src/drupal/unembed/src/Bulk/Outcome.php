<?php

declare(strict_types=1);

namespace Drupal\unembed\Bulk;

/**
 * What an import, a rollback or an adoption did about a cell.
 */
enum Outcome: string {

  case Written = 'written';
  case AlreadyWritten = 'already as wanted';
  case NotMigrated = 'left as they were by the migration';
  case Edited = 'edited in the meantime';
  case Deleted = 'deleted in the meantime';
  case OtherUrl = 'left with another URL';
  case Failed = 'failed';

  /**
   * Whether the user should be told which cell it was.
   */
  public function needsAttention(): bool {
    return in_array($this, [self::Edited, self::Deleted, self::OtherUrl, self::Failed], TRUE);
  }

}
