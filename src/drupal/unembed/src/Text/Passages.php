<?php

declare(strict_types=1);

namespace Drupal\unembed\Text;

use Drupal\Core\Database\Connection;

/**
 * Searches the rest of the database: other fields, configuration, any table.
 */
final class Passages {

  /**
   * Tables that hold only copies, or what expires.
   */
  private const PASSING = '~^(cache_|search_|sqlite_|(cachetags|sessions|watchdog|batch|queue|semaphore|flood|key_value_expire|router|history)$)~';

  private const ROWS_PER_PAGE = 50;

  public function __construct(
    private readonly Connection $database,
    private readonly TextColumns $columns,
    private readonly CellStore $cells,
  ) {}

  /**
   * Walks the values that may match a LIKE pattern.
   *
   * @param list<string> $patterns
   *   The patterns.
   *
   * @return \Generator<\Drupal\unembed\Text\Passage>
   *   The values, with those of one entity together.
   */
  public function search(array $patterns): \Generator {
    $searched = [];
    foreach ($this->columns->storedTypes() as $type) {
      $columns = $this->columns->unformattedOf($type->id());
      array_push($searched, ...array_column([...$columns, ...$this->columns->of($type->id())], 'table'));
      foreach ($this->cells->searchColumns($type, $columns, $patterns) as $cell) {
        yield new Passage($type->id(), $cell->address->column->field, $cell->value, $cell->address);
      }
    }
    foreach (preg_grep(self::PASSING, array_diff($this->tables(), $searched), PREG_GREP_INVERT) as $table) {
      yield from $this->searchTable($table, $patterns);
    }
  }

  /**
   * Lists the site's tables.
   *
   * @return array<string>
   *   Their names, without the site's prefix.
   */
  public function tables(): array {
    // Some versions of Drupal find none in an SQLite database without a prefix.
    return $this->database->schema()->findTables('%')
      ?: $this->database->query("SELECT name FROM sqlite_master WHERE type = 'table'")->fetchCol();
  }

  /**
   * Searches a table whose columns and keys Drupal does not describe.
   *
   * @return \Generator<\Drupal\unembed\Text\Passage>
   *   Every value of the rows that may match.
   */
  private function searchTable(string $table, array $patterns): \Generator {
    $query = $this->database->select($table, 't')->fields('t');
    $columns = array_keys((clone $query)->range(0, 1)->execute()->fetchAssoc() ?: []);
    if ($columns === []) {
      return;
    }
    $query->condition($this->cells->mayMatch($columns, $patterns));
    if ($this->database->databaseType() === 'pgsql') {
      // Its scans of a table do not all give the rows in one order.
      $query->orderBy('t.ctid');
    }

    $offset = 0;
    do {
      $rows = (clone $query)->range($offset, self::ROWS_PER_PAGE)->execute()->fetchAll();
      foreach ($rows as $row) {
        foreach (array_filter((array) $row, is_string(...)) as $column => $value) {
          yield new Passage($table, $table === 'config' ? $row->name : (string) $column, $value);
        }
      }
      $offset += self::ROWS_PER_PAGE;
    } while (count($rows) === self::ROWS_PER_PAGE);
  }

}
