<?php

declare(strict_types=1);

namespace Drupal\unembed\Bulk;

use Drupal\unembed\Content\EntityCaches;
use Drupal\unembed\Content\Items;
use Drupal\unembed\Files\FileName;
use Drupal\unembed\Files\FileRules;
use Drupal\unembed\Files\InlineFiles;
use Drupal\unembed\Files\Placement;
use Drupal\unembed\Text\CellAddress;

/**
 * Decides where a migration's files go before any is written, and puts them.
 */
final class FilePlan {

  /**
   * What the plan would make public.
   */
  public readonly Exposure $exposure;

  /**
   * Where each file goes, by name. NULL for one that no text has placed.
   *
   * @var array<string, \Drupal\unembed\Files\Placement|null>
   */
  private array $placements = [];

  public function __construct(
    private readonly FileRules $rules,
    private readonly InlineFiles $files,
    private readonly Items $items,
    private readonly EntityCaches $caches,
  ) {
    $this->exposure = new Exposure($items);
  }

  /**
   * Takes in the files to place.
   *
   * @param iterable<\Drupal\unembed\Files\FileRecord> $records
   *   Their records.
   *
   * @throws \Drupal\unembed\UnembedException
   *   A record is damaged, or the site does not take such a file.
   */
  public function expect(iterable $records): void {
    foreach ($records as $record) {
      $this->rules->check($record->name);
      $this->placements["$record->name"] = NULL;
    }
  }

  /**
   * Lists the plan's files that a text names.
   *
   * @return list<\Drupal\unembed\Files\FileName>
   *   Their names, each once.
   */
  public function namesIn(string $text): array {
    return array_values(array_filter(array_unique(FileName::allIn($text)), fn (FileName $name): bool => array_key_exists("$name", $this->placements)));
  }

  /**
   * Places the files of a text in a scheme, unless another text is stricter.
   */
  public function place(string $text, string $scheme, ?CellAddress $address): void {
    foreach ($this->namesIn($text) as $name) {
      $placement = new Placement($scheme, ($address === NULL ? NULL : $this->items->at($address)?->ownerId()) ?? 0);
      $this->placements["$name"] = $placement->after($this->placements["$name"]);
      if ($address !== NULL) {
        $this->exposure->add($address, $this->files->schemeInUse($name) ?? $scheme);
      }
    }
  }

  /**
   * Counts the files that no text names.
   */
  public function countUnused(): int {
    return count($this->placements) - count(array_filter($this->placements));
  }

  /**
   * Counts the files that belong elsewhere, but are in use as public ones.
   */
  public function countStayingPublic(): int {
    $strict = array_filter($this->placements, static fn (?Placement $placement): bool => ($placement->scheme ?? 'public') !== 'public');
    return count(array_filter(array_keys($strict), fn (string $name): bool => $this->files->schemeInUse(FileName::tryFrom($name)) === 'public'));
  }

  /**
   * Counts the files by where they will be.
   *
   * @return array<string, int>
   *   The counts, by scheme.
   */
  public function counts(): array {
    $schemeOf = fn (string $name): string => $this->files->schemeInUse(FileName::tryFrom($name)) ?? $this->placementOf($name)->scheme;
    return array_count_values(array_map($schemeOf, array_keys($this->placements)));
  }

  /**
   * Installs the files.
   *
   * @param iterable<\Drupal\unembed\Files\FileRecord> $records
   *   Their records.
   * @param string $folder
   *   The folder that has their bytes.
   *
   * @throws \Drupal\unembed\UnembedException
   *   A file is damaged or cannot be written.
   */
  public function install(iterable $records, string $folder): void {
    foreach ($records as $record) {
      $this->files->install($record, "$folder/$record->name", $this->placementOf("$record->name"), permanent: TRUE);
      $this->caches->releaseMemory();
    }
  }

  /**
   * Gives a file's placement.
   */
  private function placementOf(string $name): Placement {
    return $this->placements[$name] ?? new Placement($this->rules->strictestScheme());
  }

}
