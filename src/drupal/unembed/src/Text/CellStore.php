<?php

declare(strict_types=1);

namespace Drupal\unembed\Text;

use Drupal\Core\Database\Connection;
use Drupal\Core\Database\Query\ConditionInterface;
use Drupal\Core\Database\Query\SelectInterface;
use Drupal\Core\Entity\EntityTypeInterface;

/**
 * Reads and writes formatted text in the database, past the entity API.
 *
 * Drivers buffer whole results, and a cell can have many megabytes. So queries
 * for many rows fetch addresses only, and values are read one at a time.
 */
final class CellStore {

  private const ENTITIES_PER_PAGE = 200;

  public function __construct(
    private readonly Connection $database,
    private readonly TextColumns $columns,
  ) {}

  /**
   * Walks the formatted text that matches any LIKE pattern, entity by entity.
   *
   * @param list<string> $patterns
   *   The patterns.
   *
   * @return \Generator<\Drupal\unembed\Text\Cell>
   *   The cells.
   */
  public function search(array $patterns): \Generator {
    foreach ($this->columns->entityTypes() as $type) {
      yield from $this->searchColumns($type, $this->columns->of($type->id()), $patterns);
    }
  }

  /**
   * Walks the cells of some columns that may match, entity by entity.
   *
   * @param \Drupal\Core\Entity\EntityTypeInterface $type
   *   The entity type.
   * @param list<\Drupal\unembed\Text\TextColumn> $columns
   *   Some of its columns.
   * @param list<string> $patterns
   *   LIKE patterns.
   *
   * @return \Generator<\Drupal\unembed\Text\Cell>
   *   The cells.
   */
  public function searchColumns(EntityTypeInterface $type, array $columns, array $patterns): \Generator {
    $columns = array_filter($columns, fn (TextColumn $column): bool => $this->select($column, $patterns)->range(0, 1)->execute()->fetchField() !== FALSE);
    if ($columns === []) {
      return;
    }
    $key = $type->getKey('id');
    $ids = [];
    do {
      $page = $this->database->select($type->getBaseTable(), 't')->fields('t', [$key])->orderBy($key)->range(0, self::ENTITIES_PER_PAGE);
      $ids = ($ids === [] ? $page : $page->condition($key, end($ids), '>'))->execute()->fetchCol();
      yield from $this->read($this->addresses($columns, $ids, $patterns));
    } while (count($ids) === self::ENTITIES_PER_PAGE);
  }

  /**
   * Makes the condition that one of a table's columns may match a pattern.
   *
   * @param list<string> $columns
   *   The columns' names. The table's alias must be "t".
   * @param list<string> $patterns
   *   LIKE patterns.
   */
  public function mayMatch(array $columns, array $patterns): ConditionInterface {
    $any = $this->database->condition('OR');
    foreach ($columns as $column) {
      foreach ($patterns as $pattern) {
        $any->condition("t.$column", $pattern, 'LIKE');
      }
      if ($this->database->databaseType() === 'sqlite') {
        // Its LIKE skips blobs, and stops at the zero bytes of serialized objects.
        $name = $this->database->escapeField("t.$column");
        $any->where("typeof($name) = 'blob' OR instr(CAST($name AS BLOB), x'00')");
      }
    }
    return $any;
  }

  /**
   * Walks one entity's cells.
   *
   * @param string $entityType
   *   The entity type's ID.
   * @param string $id
   *   The entity's ID.
   * @param list<string> $patterns
   *   LIKE patterns, one of which a cell must match.
   *
   * @return \Generator<\Drupal\unembed\Text\Cell>
   *   The cells. Those of the current revision come once, not once a table.
   */
  public function searchEntity(string $entityType, string $id, array $patterns): \Generator {
    $columns = [];
    foreach ($this->columns->of($entityType) as $column) {
      if ($column->inRevisionTable || !isset($columns["$column->field.$column->property"])) {
        $columns["$column->field.$column->property"] = $column;
      }
    }
    return $this->read($this->addresses($columns, [$id], $patterns));
  }

  /**
   * Walks one entity's cells that match a pattern, in every table.
   *
   * @return \Generator<\Drupal\unembed\Text\Cell>
   *   The cells.
   */
  public function searchAllTables(string $entityType, string $id, array $patterns): \Generator {
    return $this->read($this->addresses($this->columns->of($entityType), [$id], $patterns));
  }

  /**
   * Walks one entity's cells, and locks each until the transaction ends.
   *
   * @param string $entityType
   *   The entity type's ID.
   * @param string $id
   *   The entity's ID.
   * @param list<string> $fields
   *   The names of the fields.
   *
   * @return \Generator<\Drupal\unembed\Text\Cell>
   *   The cells, in current and in revision tables.
   */
  public function lock(string $entityType, string $id, array $fields): \Generator {
    $columns = array_filter($this->columns->of($entityType), static fn (TextColumn $column): bool => in_array($column->field, $fields, TRUE));
    return $this->read($this->addresses($columns, [$id], []), lock: TRUE);
  }

  /**
   * Replaces a cell's value, and nothing else in its row.
   */
  public function write(CellAddress $address, string $value): void {
    $update = $this->database->update($address->column->table)->fields([$address->column->name => $value]);
    $update->condition($this->rowAt($address))->execute();
  }

  /**
   * Finds the newest revision of each entity type that has revisions.
   *
   * @return array<string, int>
   *   The highest revision ID, by entity type.
   */
  public function lastRevisionIds(): array {
    $ids = [];
    foreach ($this->columns->entityTypes() as $id => $type) {
      if ($type->isRevisionable()) {
        $query = $this->database->select($type->getRevisionTable() ?? "{$id}_revision");
        $query->addExpression("MAX([{$type->getKey('revision')}])");
        $ids[$id] = (int) $query->execute()->fetchField();
      }
    }
    return $ids;
  }

  /**
   * Finds cells without fetching their values.
   *
   * @param array<\Drupal\unembed\Text\TextColumn> $columns
   *   The columns to search.
   * @param list<string> $ids
   *   The entities' IDs.
   * @param list<string> $patterns
   *   LIKE patterns, one of which a cell must match. None means any cell.
   *
   * @return list<\Drupal\unembed\Text\CellAddress>
   *   The addresses, with those of one entity together.
   */
  private function addresses(array $columns, array $ids, array $patterns): array {
    $byEntity = array_fill_keys($ids, []);
    foreach ($ids === [] ? [] : $columns as $column) {
      $query = $this->select($column, $patterns)->condition($column->keys['id'], $ids, 'IN');
      foreach (array_keys($column->keys) as $role) {
        $query->orderBy("key_$role");
      }
      foreach ($query->execute() as $row) {
        $revision = isset($row->key_revision) ? (int) $row->key_revision : NULL;
        $byEntity[$row->key_id][] = new CellAddress($column, (string) $row->key_id, $revision, $row->key_langcode ?? NULL, (int) ($row->key_delta ?? 0));
      }
    }
    return array_merge(...array_values($byEntity));
  }

  /**
   * Starts a query for the keys of a column's cells that may match a pattern.
   */
  private function select(TextColumn $column, array $patterns): SelectInterface {
    $query = $this->database->select($column->table, 't')->isNotNull($column->name);
    foreach ($column->keys as $role => $key) {
      $query->addField('t', $key, "key_$role");
    }
    if (isset($column->keys['deleted'])) {
      $query->condition($column->keys['deleted'], 0);
    }
    return $patterns === [] ? $query : $query->condition($this->mayMatch([$column->name], $patterns));
  }

  /**
   * Fetches cells one at a time.
   *
   * @param list<\Drupal\unembed\Text\CellAddress> $addresses
   *   Where they are.
   * @param bool $lock
   *   Whether to lock their rows.
   *
   * @return \Generator<\Drupal\unembed\Text\Cell>
   *   The cells that are still there.
   */
  private function read(array $addresses, bool $lock = FALSE): \Generator {
    foreach ($addresses as $address) {
      $column = $address->column;
      $query = $this->database->select($column->table, 't')->condition($this->rowAt($address))->forUpdate($lock);
      $query->addField('t', $column->name, 'cell_value');
      if ($column->formatColumn !== NULL) {
        $query->addField('t', $column->formatColumn, 'cell_format');
      }
      $row = $query->execute()->fetchObject();
      if (isset($row->cell_value)) {
        yield new Cell($address, $row->cell_format ?? NULL, $row->cell_value);
      }
    }
  }

  /**
   * Makes the condition that selects a cell's row.
   */
  private function rowAt(CellAddress $address): ConditionInterface {
    $values = [
      'id' => $address->entityId,
      'revision' => $address->revisionId,
      'langcode' => $address->langcode,
      'delta' => $address->delta,
      'deleted' => 0,
    ];
    $row = $this->database->condition('AND');
    foreach ($address->column->keys as $role => $key) {
      $row->condition($key, $values[$role]);
    }
    return $row;
  }

}
