<?php

declare(strict_types=1);

namespace Drupal\unembed\Bulk;

use Drupal\unembed\Content\EntityCaches;
use Drupal\unembed\Content\Items;
use Drupal\unembed\Files\FileName;
use Drupal\unembed\Files\FileRules;
use Drupal\unembed\Files\FileUrls;
use Drupal\unembed\Files\InlineFiles;
use Drupal\unembed\Files\UsageCounter;
use Drupal\unembed\Text\CellStore;
use Drupal\unembed\Text\Passages;

/**
 * Takes over the files of a database that was rewritten as a dump or patched.
 *
 * Uses are looked up in the database. The migration's own list would not know
 * which cells a patch has spared, nor what has been edited since.
 */
final class Adopter {

  public function __construct(
    private readonly CellStore $cells,
    private readonly Passages $passages,
    private readonly FileRules $rules,
    private readonly InlineFiles $files,
    private readonly FileUrls $urls,
    private readonly UsageCounter $usage,
    private readonly ChangeWriter $writer,
    private readonly Items $items,
    private readonly EntityCaches $caches,
  ) {}

  /**
   * Decides where the files go, from the texts that name them.
   */
  public function plan(Delivery $delivery): FilePlan {
    $plan = new FilePlan($this->rules, $this->files, $this->items, $this->caches);
    $plan->expect($delivery->records());
    foreach ($this->cells->search([FileName::LIKE]) as $cell) {
      $plan->place($cell->value, $this->schemeFor($cell->value, $cell->format), $cell->address);
    }
    foreach ($this->otherUses($plan) as $passage) {
      $plan->place($passage->value, $this->schemeFor($passage->value, NULL), $passage->address);
    }
    return $plan;
  }

  /**
   * Records the uses of the files, once they are installed.
   *
   * @param \Drupal\unembed\Bulk\FilePlan $plan
   *   The files.
   * @param list<string> $baseUrls
   *   The base URLs to replace with this site's, in formatted text.
   *
   * @return \Generator<\Drupal\unembed\Bulk\Result>
   *   A result for each value that names one. The work is done as they are taken.
   */
  public function adopt(FilePlan $plan, array $baseUrls): \Generator {
    $pending = NULL;
    foreach ($this->cells->search([FileName::LIKE]) as $cell) {
      if ($plan->namesIn($cell->value) === []) {
        continue;
      }
      $address = $cell->address;
      $change = new Change($address, PHP_INT_MAX, [hash('sha256', $cell->value)], $this->urls->localize($cell->value, $baseUrls));
      if (!$pending?->concerns($change)) {
        yield from $this->commit($pending);
        $pending = new EntityChanges($address->column->entityType, $address->entityId, PHP_INT_MAX);
      }
      if ($this->hasSiteUrls($change->value, $plan)) {
        $pending->add($change);
      }
      else {
        yield Result::at($address, Outcome::OtherUrl);
      }
    }
    yield from $this->commit($pending);

    foreach ($this->otherUses($plan) as $passage) {
      foreach ($plan->namesIn($passage->value) as $name) {
        $this->usage->adopt($name, $passage);
      }
      $outcome = $this->hasSiteUrls($passage->value, $plan) ? Outcome::AlreadyWritten : Outcome::OtherUrl;
      yield new Result($outcome, (string) ($passage->address ?? "$passage->holder, $passage->name"), address: $passage->address);
    }
  }

  /**
   * Walks the values outside formatted text that name one of the files.
   *
   * @return \Generator<\Drupal\unembed\Text\Passage>
   *   The values.
   */
  private function otherUses(FilePlan $plan): \Generator {
    foreach ($this->passages->search([FileName::LIKE]) as $passage) {
      if ($passage->holder !== 'file' && $plan->namesIn($passage->value) !== []) {
        yield $passage;
      }
    }
  }

  /**
   * Gives the scheme for a text's files. Private URLs ask for private files.
   */
  private function schemeFor(string $text, ?string $format): string {
    $isPrivate = preg_match('~system\\\\*/files\\\\*/' . InlineFiles::DIRECTORY . '~', $text) === 1;
    return $isPrivate ? $this->rules->checked('private') : $this->rules->schemeFor($format);
  }

  /**
   * Whether a text has this site's URL for each of the files that it names.
   */
  private function hasSiteUrls(string $text, FilePlan $plan): bool {
    $unescaped = preg_replace('~\\\\+/~', '/', $text);
    return array_filter($plan->namesIn($text), fn (FileName $name): bool => !str_contains($unescaped, $this->urls->of($name))) === [];
  }

  /**
   * Writes an entity's cells, if any change, and counts its uses.
   *
   * @return list<\Drupal\unembed\Bulk\Result>
   *   The results.
   */
  private function commit(?EntityChanges $changes): array {
    $this->caches->releaseMemory();
    return $changes === NULL ? [] : $this->writer->write($changes, onlyImages: FALSE);
  }

}
