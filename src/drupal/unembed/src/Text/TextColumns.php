<?php

declare(strict_types=1);

namespace Drupal\unembed\Text;

use Drupal\Core\Entity\ContentEntityInterface;
use Drupal\Core\Entity\ContentEntityTypeInterface;
use Drupal\Core\Entity\EntityFieldManagerInterface;
use Drupal\Core\Entity\EntityInterface;
use Drupal\Core\Entity\EntityTypeManagerInterface;
use Drupal\Core\Entity\Sql\DefaultTableMapping;
use Drupal\Core\Entity\Sql\SqlEntityStorageInterface;
use Drupal\Core\Field\FieldStorageDefinitionInterface;
use Drupal\Core\Field\FieldTypePluginManagerInterface;
use Drupal\text\Plugin\Field\FieldType\TextItemBase;

/**
 * Asks Drupal where text is. Only formatted text is ever written.
 */
final class TextColumns {

  public function __construct(
    private readonly EntityTypeManagerInterface $entityTypes,
    private readonly EntityFieldManagerInterface $fields,
    private readonly FieldTypePluginManagerInterface $fieldTypes,
  ) {}

  /**
   * Lists the content entity types that Drupal keeps in tables.
   *
   * @return array<string, \Drupal\Core\Entity\EntityTypeInterface>
   *   The types by ID, in alphabetical order.
   */
  public function storedTypes(): array {
    $types = array_filter($this->entityTypes->getDefinitions(), fn (string $id): bool => $this->mappingOf($id) !== NULL, ARRAY_FILTER_USE_KEY);
    ksort($types);
    return $types;
  }

  /**
   * Lists the entity types that have formatted text.
   *
   * @return array<string, \Drupal\Core\Entity\EntityTypeInterface>
   *   The types by ID, in alphabetical order.
   */
  public function entityTypes(): array {
    return array_filter($this->storedTypes(), fn (string $id): bool => $this->of($id) !== [], ARRAY_FILTER_USE_KEY);
  }

  /**
   * Lists an entity type's formatted text, in current and in revision tables.
   *
   * @return list<\Drupal\unembed\Text\TextColumn>
   *   The columns. An unknown type has none.
   */
  public function of(string $entityType): array {
    return $this->columnsOf($entityType, formatted: TRUE);
  }

  /**
   * Lists an entity type's other columns that are wide enough for a payload.
   *
   * @return list<\Drupal\unembed\Text\TextColumn>
   *   The columns.
   */
  public function unformattedOf(string $entityType): array {
    return $this->columnsOf($entityType, formatted: FALSE);
  }

  /**
   * Walks the formatted text of a loaded entity, in all its translations.
   *
   * @return \Generator<string, array{\Drupal\Core\Field\FieldItemInterface, \Drupal\unembed\Text\TextColumn}>
   *   Each item and its column, under a name such as "body/fr/0/summary".
   */
  public function itemsOf(EntityInterface $entity): \Generator {
    if (!$entity instanceof ContentEntityInterface) {
      return;
    }
    foreach ($this->of($entity->getEntityTypeId()) as $column) {
      if ($column->inRevisionTable || !$entity->hasField($column->field)) {
        continue;
      }
      $translations = $entity->getFieldDefinition($column->field)->isTranslatable()
        ? array_map($entity->getTranslation(...), array_keys($entity->getTranslationLanguages()))
        : [$entity->getUntranslated()];
      foreach ($translations as $translation) {
        foreach ($translation->get($column->field) as $delta => $item) {
          yield "$column->field/{$translation->language()->getId()}/$delta/$column->property" => [$item, $column];
        }
      }
    }
  }

  /**
   * Whether an entity type's IDs are integers.
   */
  public function hasIntegerIds(string $entityType): bool {
    $key = $this->entityTypes->getDefinition($entityType)->getKey('id');
    return $this->fields->getActiveFieldStorageDefinitions($entityType)[$key]->getType() === 'integer';
  }

  /**
   * Gives an entity type's tables, if Drupal's own storage keeps it.
   */
  private function mappingOf(string $entityType): ?DefaultTableMapping {
    $type = $this->entityTypes->getDefinition($entityType, FALSE);
    $storage = $type instanceof ContentEntityTypeInterface ? $this->entityTypes->getStorage($entityType) : NULL;
    $mapping = $storage instanceof SqlEntityStorageInterface ? $storage->getTableMapping() : NULL;
    return $mapping instanceof DefaultTableMapping ? $mapping : NULL;
  }

  /**
   * Lists the columns of an entity type's formatted fields, or of the others.
   *
   * @return list<\Drupal\unembed\Text\TextColumn>
   *   The columns.
   */
  private function columnsOf(string $entityType, bool $formatted): array {
    $mapping = $this->mappingOf($entityType);
    $columns = [];
    foreach ($mapping === NULL ? [] : $this->fields->getActiveFieldStorageDefinitions($entityType) as $field) {
      if (!$field->hasCustomStorage() && $formatted === is_subclass_of($this->fieldTypes->getPluginClass($field->getType()), TextItemBase::class)) {
        $schema = $field->getColumns();
        $properties = $formatted ? array_intersect(['value', 'summary'], array_keys($schema)) : array_keys(array_filter($schema, self::isWide(...)));
        array_push($columns, ...self::ofField($this->entityTypes->getDefinition($entityType), $mapping, $field, $properties));
      }
    }
    return $columns;
  }

  /**
   * Whether a column with this schema can hold a payload.
   */
  private static function isWide(array $schema): bool {
    return in_array($schema['type'] ?? NULL, ['text', 'blob'], TRUE) || ($schema['length'] ?? 0) >= 255;
  }

  /**
   * Walks the columns of one field.
   *
   * @return \Generator<\Drupal\unembed\Text\TextColumn>
   *   Each of the properties, in each of its tables.
   */
  private static function ofField(ContentEntityTypeInterface $type, DefaultTableMapping $mapping, FieldStorageDefinitionInterface $field, array $properties): \Generator {
    $schema = $field->getColumns();
    $format = isset($schema['format']) ? $mapping->getFieldColumnName($field, 'format') : NULL;
    foreach (self::tablesOf($type, $mapping, $field) as $table => [$keys, $inRevisionTable]) {
      foreach ($properties as $property) {
        $name = $mapping->getFieldColumnName($field, $property);
        $length = isset($schema[$property]['length']) ? (int) $schema[$property]['length'] : NULL;
        yield new TextColumn($type->id(), $field->getName(), $property, $table, $name, $format, $keys, $inRevisionTable, $length);
      }
    }
  }

  /**
   * Walks the tables of a field, whether they are its own or the entity's.
   *
   * @return \Generator<string, array{array<string, string>, bool}>
   *   By table: its key columns, and whether it is a revision table.
   */
  private static function tablesOf(ContentEntityTypeInterface $type, DefaultTableMapping $mapping, FieldStorageDefinitionInterface $field): \Generator {
    if ($mapping->requiresDedicatedTableStorage($field)) {
      $keys = ['id' => 'entity_id', 'langcode' => 'langcode', 'delta' => 'delta', 'deleted' => 'deleted'];
      $keys += $type->isRevisionable() ? ['revision' => 'revision_id'] : [];
      yield $mapping->getDedicatedDataTableName($field) => [$keys, FALSE];
      if ($type->isRevisionable()) {
        yield $mapping->getDedicatedRevisionTableName($field) => [$keys, TRUE];
      }
      return;
    }

    $keys = ['id' => $type->getKey('id'), 'revision' => $type->getKey('revision'), 'langcode' => $type->getKey('langcode')];
    $revisionTables = [$mapping->getRevisionTable(), $mapping->getRevisionDataTable()];
    foreach ($mapping->getAllFieldTableNames($field->getName()) as $table) {
      yield $table => [array_intersect($keys, $mapping->getAllColumns($table)), in_array($table, $revisionTables, TRUE)];
    }
  }

}
