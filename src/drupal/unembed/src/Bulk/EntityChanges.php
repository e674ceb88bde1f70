<?php

declare(strict_types=1);

namespace Drupal\unembed\Bulk;

use Drupal\unembed\Files\FileUrls;
use Drupal\unembed\Text\CellAddress;
use Drupal\unembed\UnembedException;

/**
 * The changes to one entity, and the rule for which cells they apply to.
 *
 * A change applies to the cell that it was exported from. It also applies to
 * copies of that value in the same field of revisions made since: otherwise
 * fixing a title would keep an entity from being migrated or rolled back.
 */
final class EntityChanges {

  /**
   * The values to write. PHP moves this stream to disk once it is large.
   *
   * @var resource
   */
  private $spool;

  /**
   * The offset and length of each value in the spool, by its hash.
   *
   * @var array<string, array{int, int}>
   */
  private array $spooled = [];

  /**
   * The fingerprints of those values, as a set.
   *
   * @var array<string, true>
   */
  private array $fingerprints = [];

  /**
   * Hashes to write, by field, by hash expected, by place within the field.
   *
   * @var array<string, array<string, array<string, string>>>
   */
  private array $replacements = [];

  /**
   * The exported cells, by row.
   *
   * @var array<string, \Drupal\unembed\Text\CellAddress>
   */
  private array $exported = [];

  public function __construct(
    public readonly string $entityType,
    public readonly string $entityId,
    private readonly ?int $lastRevisionId,
  ) {
    $this->spool = fopen('php://temp', 'w+b');
  }

  /**
   * Names a cell's row. A current row stays the same row in a new revision.
   */
  public static function rowOf(CellAddress $address): string {
    $column = $address->column;
    $revision = $column->inRevisionTable ? $address->revisionId : NULL;
    return "$column->table/$column->name/$revision/$address->langcode/$address->delta";
  }

  /**
   * Whether a change is to this entity.
   */
  public function concerns(Change $change): bool {
    return $change->address->column->entityType === $this->entityType && $change->address->entityId === $this->entityId;
  }

  /**
   * Adds a change.
   */
  public function add(Change $change): void {
    $hash = hash('sha256', $change->value);
    if (!isset($this->spooled[$hash])) {
      fseek($this->spool, 0, SEEK_END);
      $this->spooled[$hash] = [ftell($this->spool), strlen($change->value)];
      if (@fwrite($this->spool, $change->value) !== strlen($change->value)) {
        throw new UnembedException('The temporary folder is full or cannot be written to.');
      }
    }
    $this->fingerprints[FileUrls::fingerprint($change->value)] = TRUE;
    foreach ($change->expectedHashes as $expected) {
      $this->replacements[$change->address->column->field][$expected][self::placeOf($change->address)] = $hash;
    }
    $this->exported[self::rowOf($change->address)] = $change->address;
  }

  /**
   * Lists the fields that have changes.
   *
   * @return list<string>
   *   Their names.
   */
  public function fields(): array {
    return array_keys($this->replacements);
  }

  /**
   * Lists the exported cells.
   *
   * @return array<string, \Drupal\unembed\Text\CellAddress>
   *   Their addresses, by row.
   */
  public function exported(): array {
    return $this->exported;
  }

  /**
   * Gives the value for a cell that now has this hash, if a change applies.
   */
  public function valueFor(CellAddress $address, string $hash): ?string {
    $byPlace = $this->replacements[$address->column->field][$hash] ?? [];
    $isCopy = $address->revisionId !== NULL && $address->revisionId > $this->lastRevisionId;
    $replacement = $byPlace[self::placeOf($address)] ?? ($isCopy ? end($byPlace) : FALSE);
    if ($replacement === FALSE) {
      return NULL;
    }
    [$offset, $length] = $this->spooled[$replacement];
    $value = stream_get_contents($this->spool, $length, $offset);
    return hash('sha256', (string) $value) === $replacement ? $value : throw new UnembedException('A temporary file could not be read back.');
  }

  /**
   * Whether one of the changes writes the value with this fingerprint.
   */
  public function writes(string $fingerprint): bool {
    return isset($this->fingerprints[$fingerprint]);
  }

  /**
   * Names a cell within its field, alike in the current and revision tables.
   */
  private static function placeOf(CellAddress $address): string {
    return "$address->revisionId/$address->langcode/$address->delta/{$address->column->property}";
  }

}
