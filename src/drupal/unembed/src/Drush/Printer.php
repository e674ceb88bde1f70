<?php

declare(strict_types=1);

namespace Drupal\unembed\Drush;

use Drupal\unembed\Bulk\Exposure;
use Drupal\unembed\Bulk\FilePlan;
use Drupal\unembed\Bulk\Outcome;
use Drupal\unembed\Bulk\Tally;
use Drupal\unembed\Content\Items;
use Drupal\unembed\Files\FileUrls;
use Drupal\unembed\Migration\Findings;
use Drush\Log\DrushLoggerManager;
use Symfony\Component\Console\Helper\Helper;
use Symfony\Component\Console\Output\OutputInterface;
use Symfony\Component\Console\Style\SymfonyStyle;

/**
 * What the commands tell the user.
 */
final class Printer {

  public const SCAN_LABELS = [
    'entity_type' => 'Entity type',
    'field' => 'Field',
    'entities' => 'Entities',
    'cells' => 'Cells',
    'images' => 'Images',
    'bytes' => 'Size',
    'revision_bytes' => 'Of that, in revisions',
    'reason' => 'Why it stays',
  ];

  private const MAX_FINDINGS = 50;

  public function __construct(
    private readonly SymfonyStyle $io,
    private readonly DrushLoggerManager $logger,
    private readonly FileUrls $urls,
    private readonly Items $items,
  ) {}

  /**
   * Prints a line that may hold a user's text, which must stay text.
   */
  public function line(string $text): void {
    $this->io->writeln(preg_replace('~\p{Cc}+~u', ' ', mb_scrub($text)), OutputInterface::OUTPUT_RAW);
  }

  /**
   * Sums up a scan in a sentence.
   */
  public static function summary(Tally $tally): string {
    [$moving, $staying] = [$tally->sum('bytes', moves: TRUE), $tally->sum('bytes', moves: FALSE)];
    $total = Helper::formatMemory($moving + $staying);
    return match (TRUE) {
      $moving + $staying === 0 => 'Nothing is embedded.',
      $staying === 0 => "About $total is embedded.",
      default => "About $total is embedded. Of that, " . Helper::formatMemory($staying) . ' stays, for the reasons given.',
    };
  }

  /**
   * Prints a scan.
   */
  public function tally(Tally $tally): void {
    $readable = static fn (array $row): array => array_replace($row, array_map(Helper::formatMemory(...), array_intersect_key($row, ['bytes' => 0, 'revision_bytes' => 0])));
    if ($tally->rows() !== []) {
      $this->io->table(array_values(self::SCAN_LABELS), array_map(array_values(...), array_map($readable, $tally->rows())));
    }
    $this->line(self::summary($tally));
  }

  /**
   * Says how much a migration has left embedded.
   */
  public function remainder(Tally $tally): void {
    $bytes = $tally->sum('bytes', moves: TRUE) + $tally->sum('bytes', moves: FALSE);
    $this->line($bytes === 0 ? 'Nothing is embedded now.' : 'About ' . Helper::formatMemory($bytes) . ' is still embedded, for the reasons above.');
  }

  /**
   * Says where the files of a scanned site will be, and who can read them.
   */
  public function exposure(Exposure $exposure): void {
    foreach ($exposure->counts() as $scheme => $count) {
      $this->destination("Items with files to come: $count.", $scheme);
    }
    $this->hiddenItems($exposure);
  }

  /**
   * Says where the files of a plan will be, and who can read them.
   */
  public function plan(FilePlan $plan): void {
    foreach ($plan->counts() as $scheme => $count) {
      $this->destination("Files: $count.", $scheme);
    }
    $this->hiddenItems($plan->exposure);
    $this->stayingPublic($plan);
  }

  /**
   * Warns of files that should be private, but cannot be moved.
   */
  public function stayingPublic(FilePlan $plan): void {
    $count = $plan->countStayingPublic();
    if ($count > 0) {
      $this->logger->warning("Files that stay public, as content already uses them so: $count. Those of an earlier import move if you roll it back and import again.");
    }
  }

  /**
   * Lists a migration's findings, by the title and link of their content.
   */
  public function findings(Findings $findings, bool $isKept): void {
    $count = 0;
    foreach ($findings->read() as [$type, $id, $finding]) {
      if (++$count <= self::MAX_FINDINGS) {
        $this->line(ltrim("{$this->items->load($type, $id)}: $finding", ': '));
      }
    }
    if ($count > self::MAX_FINDINGS) {
      $this->line('More findings: ' . $count - self::MAX_FINDINGS . '.' . ($isKept ? " See {$findings->path()}." : ''));
    }
  }

  /**
   * Lists the cells that were left, and sums up.
   *
   * @param iterable<\Drupal\unembed\Bulk\Result> $results
   *   The results of an import, a rollback or an adoption.
   *
   * @return array<string, int>
   *   How many had each outcome.
   */
  public function results(iterable $results): array {
    $counts = array_fill_keys(array_column(Outcome::cases(), 'value'), 0);
    foreach ($results as $result) {
      $counts[$result->outcome->value]++;
      if ($result->outcome->needsAttention()) {
        $item = $result->address === NULL ? NULL : $this->items->at($result->address);
        $this->line(ucfirst($result->outcome->value) . ": $result->place" . ($item === NULL ? '' : " in $item") . ($result->cause === NULL ? '' : ": $result->cause"));
      }
    }

    $shown = array_filter($counts) ?: [Outcome::Written->value => 0];
    $summary = 'Cells: ' . implode(', ', array_map(static fn (int $count, string $what): string => "$count $what", $shown, array_keys($shown))) . '.';
    $counts[Outcome::Failed->value] > 0 ? $this->logger->error($summary) : $this->logger->success($summary);
    return $counts;
  }

  /**
   * Says who can read the files in a scheme, and at which URLs.
   */
  private function destination(string $subject, string $scheme): void {
    $access = match ($scheme) {
      'public' => 'The files will be public: whoever has a URL can read them, those of old revisions too.',
      'private' => 'The files will be private: only those who can view the content can read them here. A service keeps copies, which are public unless it has Unembed__PrivateFiles.',
      default => "The files will be in $scheme://, which may be public.",
    };
    $this->line("$subject $access Their URLs start with {$this->urls->base($scheme)}");
  }

  /**
   * Lists the content whose files will be more open than its text.
   */
  private function hiddenItems(Exposure $exposure): void {
    if ($exposure->hiddenCount() > 0) {
      $this->line("Items whose files will be public, though visitors cannot see their text: {$exposure->hiddenCount()}. To avoid that, choose private files at /admin/config/content/unembed.");
      foreach ($exposure->examples() as $example) {
        $this->line("  $example");
      }
    }
  }

}
