<?php

declare(strict_types=1);

namespace Drupal\unembed\Bulk;

use Drupal\unembed\Files\FileName;
use Drupal\unembed\Files\FileRecord;
use Drupal\unembed\UnembedException;

/**
 * The files that Unembed extracted: in a migration's output, or in a folder.
 */
final class Delivery {

  /**
   * What unembed extract puts before a name unless it is told otherwise.
   */
  private const DEFAULT_BASE_URL = '/files/';

  /**
   * Makes a delivery.
   *
   * @param string $folder
   *   The folder that has the files' bytes.
   * @param string|null $list
   *   Their files.jsonl, if they have one.
   */
  public function __construct(
    public readonly string $folder,
    private readonly ?string $list = NULL,
  ) {}

  /**
   * Walks the file records.
   *
   * @return \Generator<\Drupal\unembed\Files\FileRecord>
   *   The records, checked.
   */
  public function records(): \Generator {
    return $this->list === NULL ? $this->foundRecords() : $this->listedRecords();
  }

  /**
   * Lists what Unembed put before the files' names, normally one URL.
   *
   * @return list<string>
   *   The base URLs.
   */
  public function baseUrls(): array {
    if ($this->list === NULL) {
      return [self::DEFAULT_BASE_URL];
    }
    $baseUrls = [];
    foreach ($this->records() as $record) {
      $baseUrls[$record->baseUrl] = $record->baseUrl;
    }
    return array_values($baseUrls);
  }

  /**
   * Reads the records of files.jsonl.
   */
  private function listedRecords(): \Generator {
    foreach (JsonFiles::readLines($this->list) as $number => $line) {
      try {
        $record = FileRecord::fromJson(JsonFiles::decode($line));
      }
      catch (UnembedException $exception) {
        throw new UnembedException("$this->list, line $number: {$exception->getMessage()}");
      }
      yield $record;
    }
  }

  /**
   * Makes records of the files in the folder that are named as Unembed's are.
   */
  private function foundRecords(): \Generator {
    foreach (array_filter(array_map(FileName::tryFrom(...), @scandir($this->folder) ?: [])) as $name) {
      yield FileRecord::of($name, (string) @hash_file('sha256', "$this->folder/$name"), self::DEFAULT_BASE_URL);
    }
  }

}
