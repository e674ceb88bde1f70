<?php

declare(strict_types=1);

namespace Drupal\unembed\Service;

use Drupal\unembed\Text\Payloads;
use Drupal\unembed\UnembedException;

/**
 * What the service made of some texts.
 */
final class Answer {

  /**
   * Makes an answer.
   *
   * @param array<string, string> $texts
   *   The rewritten texts, by name.
   * @param list<\Drupal\unembed\Files\FileRecord> $records
   *   The files that they refer to.
   * @param array<string, string> $findings
   *   A message for each finding's code.
   */
  public function __construct(
    public readonly array $texts,
    public readonly array $records,
    public readonly array $findings,
  ) {}

  /**
   * Lists what the service put before the files' names.
   *
   * @return list<string>
   *   The base URLs.
   */
  public function baseUrls(): array {
    return array_values(array_unique(array_column($this->records, 'baseUrl')));
  }

  /**
   * Decodes the files from the texts that were sent, which spares downloads.
   *
   * @param array<string> $originals
   *   The texts that were sent.
   * @param string $folder
   *   Where to write each file, under its name.
   *
   * @return list<\Drupal\unembed\Files\FileRecord>
   *   The files that no payload was found to spell.
   */
  public function decodeFiles(array $originals, string $folder): array {
    $missing = array_column($this->records, NULL, 'sha256');
    foreach ($originals as $text) {
      foreach (Payloads::readings($text) as $bytes) {
        $record = $missing[hash('sha256', $bytes)] ?? NULL;
        if ($record === NULL) {
          continue;
        }
        if (@file_put_contents("$folder/$record->name", $bytes) !== strlen($bytes)) {
          throw new UnembedException("$folder is full or cannot be written to.");
        }
        unset($missing[$record->sha256]);
      }
    }
    return array_values($missing);
  }

}
