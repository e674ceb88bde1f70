<?php

declare(strict_types=1);

namespace Drupal\unembed\Migration;

use Drupal\unembed\Bulk\JsonFiles;
use Drupal\unembed\Bulk\MigrationOutput;
use Drupal\unembed\Files\FileName;
use Drupal\unembed\Service\Answer;
use Drupal\unembed\Service\ServiceClient;
use Drupal\unembed\Text\Payloads;
use Drupal\unembed\Text\Rewrite;
use Drupal\unembed\UnembedException;

/**
 * Migrates through the service, a text at a time, and needs only a CMS's key.
 *
 * No file is downloaded. Each is decoded here from the text that held it.
 */
final class Service implements Engine {

  private const BASE_URL = '/files/';

  /**
   * As long as Azure lets a request take.
   */
  private const SECONDS_PER_TEXT = 230;

  /**
   * The seconds to wait before each further attempt.
   */
  private const PAUSES = [1, 4];

  public function __construct(private readonly ServiceClient $client) {}

  /**
   * {@inheritdoc}
   */
  public function migrate(string $export, string $out, callable $onProgress): void {
    @unlink("$out/report.json");
    JsonFiles::makeFolder("$out/files");
    $findings = new Findings($out);
    $lines = $this->lines($export, "$out/files", $findings, $onProgress);
    $count = JsonFiles::writeLines("$out/content/" . basename($export), $lines);
    JsonFiles::writeLines("$out/files.jsonl", $lines->getReturn());
    $findings->write();
    JsonFiles::writeLines("$out/report.json", [MigrationOutput::reportOf($count)]);
  }

  /**
   * {@inheritdoc}
   */
  public function verify(string $export, string $out): void {
    $migrated = JsonFiles::readLines("$out/content/" . basename($export));
    foreach (JsonFiles::readLines($export) as $number => $line) {
      [$before, $after] = [JsonFiles::decode($line), JsonFiles::decode((string) $migrated->current())];
      if (array_replace($after, ['value' => $before['value']]) !== $before || !self::isFaithful($before['value'], $after['value'], "$out/files")) {
        throw new UnembedException("The service changed more than the images in line $number of $export.");
      }
      $migrated->next();
    }
  }

  /**
   * Names the engine.
   */
  public function __toString(): string {
    return 'the service';
  }

  /**
   * Walks the rewritten lines, and writes their files.
   *
   * @return \Generator<array<string, mixed>>
   *   The lines. It returns the records of the files.
   */
  private function lines(string $export, string $folder, Findings $findings, callable $onProgress): \Generator {
    $records = $recent = [];
    foreach (JsonFiles::readLines($export) as $json) {
      $line = JsonFiles::decode($json);
      $entity = "$line[entity_type]/$line[entity_id]";
      // The revisions of an entity mostly repeat each other.
      $recent = [$entity => $recent[$entity] ?? []];
      [$value, $files] = $recent[$entity][$line['sha256']] ??= $this->rewrite($line, $folder, $findings);
      $records += $files;
      yield array_replace($line, ['value' => $value ?? $line['value']]);
      $onProgress();
    }
    return $records;
  }

  /**
   * Rewrites the value of a line.
   *
   * @return array{string|null, array<string, \Drupal\unembed\Files\FileRecord>}
   *   The new value, or NULL if it stays as it is, and its files by hash.
   */
  private function rewrite(array $line, string $folder, Findings $findings): array {
    try {
      $answer = $this->ask("$line[entity_type]/$line[entity_id]", [$line['field'] => $line['value']]);
    }
    catch (UnembedException $exception) {
      $exception->getCode() === UnembedException::REFUSED || throw $exception;
      $findings->add($line, ['refused' => $exception->getMessage()]);
      return [NULL, []];
    }
    if ($answer->decodeFiles([$line['value']], $folder) !== []) {
      $findings->add($line, ['not-verified' => 'A payload is spelled in a way that only the unembed tool can verify.']);
      return [NULL, []];
    }
    $findings->add($line, $answer->findings);
    return [$answer->records === [] ? NULL : $answer->texts[$line['field']], array_column($answer->records, NULL, 'sha256')];
  }

  /**
   * Calls the service, and again after a fault that may pass.
   */
  private function ask(string $document, array $texts): Answer {
    $pauses = self::PAUSES;
    while (TRUE) {
      try {
        return $this->client->sanitize($document, $texts, microtime(TRUE) + self::SECONDS_PER_TEXT, ['policy' => 'none', 'baseUrl' => self::BASE_URL]);
      }
      catch (UnembedException $exception) {
        $mayPass = $exception->getCode() !== UnembedException::REFUSED;
        sleep(($mayPass ? array_shift($pauses) : NULL) ?? throw $exception);
      }
    }
  }

  /**
   * Whether a text is its original, with files that have its payloads' bytes.
   */
  private static function isFaithful(string $before, string $after, string $folder): bool {
    $urls = $unproven = [];
    foreach (FileName::allIn($after) as $name) {
      $urls[] = self::BASE_URL . $name;
      if (!str_contains($before, "$name")) {
        $unproven[(string) @hash_file('sha256', "$folder/$name")] = TRUE;
      }
    }
    foreach ($unproven === [] ? [] : Payloads::readings($before) as $bytes) {
      unset($unproven[hash('sha256', $bytes)]);
    }
    return $unproven === [] && Rewrite::keepsText($before, $after, $urls);
  }

}
