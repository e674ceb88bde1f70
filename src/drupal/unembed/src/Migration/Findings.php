<?php

declare(strict_types=1);

namespace Drupal\unembed\Migration;

use Drupal\unembed\UnembedException;

/**
 * The findings.csv of an output folder.
 */
final class Findings {

  private const COLUMNS = ['code', 'document', 'field', 'message'];

  /**
   * The rows that are yet to be written.
   *
   * @var list<list<string>>
   */
  private array $rows = [];

  public function __construct(private readonly string $out) {}

  /**
   * Gives the file's path.
   */
  public function path(): string {
    return "$this->out/findings.csv";
  }

  /**
   * Adds the findings of a line of an export, named as the tool names it.
   *
   * @param array<string, mixed> $line
   *   The line.
   * @param array<string, string> $messages
   *   A message for each code.
   */
  public function add(array $line, array $messages): void {
    foreach ($messages as $code => $message) {
      $row = ["$code", "site.jsonl: $line[entity_type] $line[entity_id], table $line[table]", $line['field'], $message];
      // No spreadsheet is to take a cell for a formula.
      $this->rows[] = preg_replace('~(^|[;\t\r\n])(?=[=+@-])~', "$1'", $row);
    }
  }

  /**
   * Writes the file.
   */
  public function write(): void {
    $stream = @fopen($this->path(), 'wb');
    foreach ([self::COLUMNS, ...$this->rows] as $row) {
      $stream && @fputcsv($stream, $row, escape: '') || throw new UnembedException("{$this->path()} cannot be written.");
    }
  }

  /**
   * Walks the findings, with each code once for an entity.
   *
   * @return \Generator<array{string, string, string}>
   *   The entity's type and ID, or empty strings, and what was found.
   */
  public function read(): \Generator {
    $stream = @fopen($this->path(), 'rb');
    $header = $stream ? str_replace("\u{FEFF}", '', fgetcsv($stream, escape: '') ?: []) : [];
    $seen = [];
    while ($header !== [] && ($row = fgetcsv($stream, escape: '')) !== FALSE) {
      $finding = array_combine($header, array_pad(array_slice($row, 0, count($header)), count($header), ''));
      preg_match('~: (\w+) ([^,]+),~', $finding['document'], $match);
      [, $type, $id] = $match + ['', '', ''];
      if (!isset($seen["$type $id $finding[code]"])) {
        $seen["$type $id $finding[code]"] = TRUE;
        yield [$type, $id, "$finding[code]: $finding[message]"];
      }
    }
  }

}
