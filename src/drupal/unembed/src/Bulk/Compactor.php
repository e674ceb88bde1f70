<?php

declare(strict_types=1);

namespace Drupal\unembed\Bulk;

use Drupal\Core\Database\Connection;
use Drupal\unembed\Text\TextColumns;
use Drupal\unembed\UnembedException;

/**
 * Has the database give back the space that payloads took up.
 *
 * On SQLite only Drupal can: its tables use a collation that it defines.
 */
final class Compactor {

  public function __construct(
    private readonly Connection $database,
    private readonly TextColumns $columns,
  ) {}

  /**
   * Rebuilds the tables of formatted text. Each is locked meanwhile.
   */
  public function compact(): void {
    $tables = [];
    foreach (array_keys($this->columns->entityTypes()) as $type) {
      $tables += array_column($this->columns->of($type), 'table', 'table');
    }
    $forEachTable = static fn (string $verb): array => array_map(static fn (string $table): string => "$verb {{$table}}", $tables);
    $statements = match ($this->database->databaseType()) {
      'sqlite' => ['VACUUM', 'PRAGMA wal_checkpoint(TRUNCATE)'],
      'mysql' => $forEachTable('OPTIMIZE TABLE'),
      'pgsql' => $forEachTable('VACUUM FULL'),
      default => throw new UnembedException('Only MySQL, MariaDB, PostgreSQL and SQLite can be compacted from here.'),
    };
    foreach ($statements as $statement) {
      // MySQL reports a failure as a row.
      foreach ($this->database->query($statement)->fetchAll() as $row) {
        if (($row->Msg_type ?? NULL) === 'error') {
          throw new UnembedException("$row->Table could not be compacted: $row->Msg_text");
        }
      }
    }
  }

}
