<?php

declare(strict_types=1);

namespace Drupal\unembed\Drush\Commands;

use Drupal\Core\StreamWrapper\PrivateStream;
use Drupal\Core\StreamWrapper\PublicStream;
use Drupal\unembed\Bulk\Exposure;
use Drupal\unembed\Bulk\MigrationOutput;
use Drupal\unembed\Bulk\Result;
use Drupal\unembed\Bulk\Selection;
use Drupal\unembed\Drush\CommandsBase;
use Drupal\unembed\Drush\Filters;
use Drupal\unembed\Migration\Engine;
use Drupal\unembed\Migration\Executable;
use Drupal\unembed\Migration\Findings;
use Drupal\unembed\Migration\Run;
use Drupal\unembed\Migration\Service;
use Drupal\unembed\UnembedException;
use Drush\Attributes as CLI;
use Drush\Exceptions\UserAbortException;
use Symfony\Component\Console\Helper\ProgressBar;
use Symfony\Component\Console\Output\NullOutput;
use Symfony\Component\Filesystem\Filesystem;
use Symfony\Component\Filesystem\Path;

/**
 * The command that migrates a whole site.
 */
final class MigrateCommands extends CommandsBase {

  /**
   * Turns the site's embedded images into files, after showing what will change.
   */
  #[CLI\Command(name: 'unembed:migrate')]
  #[CLI\Option(name: 'dry-run', description: 'Show what would change, and change nothing.')]
  #[CLI\Option(name: 'entity-type', description: 'Only these entity types, separated by commas.')]
  #[CLI\Option(name: 'bundle', description: 'Only these bundles, separated by commas.')]
  #[CLI\Option(name: 'field', description: 'Only these fields, separated by commas.')]
  #[CLI\Option(name: 'status', description: 'Only text that is "published", or only text that is "unpublished".')]
  #[CLI\Option(name: 'dir', description: 'Where to keep what a rollback needs. By default "unembed" in private files outside the web root, or else in your home folder.')]
  #[CLI\Option(name: 'executable', description: 'The unembed tool, if it is not on the PATH. Without one, the service does the work.')]
  #[CLI\Option(name: 'skip-url-check', description: self::SKIP_URL_CHECK)]
  #[CLI\Usage(name: 'drush --uri=https://example.com unembed:migrate', description: 'Migrate everything, or go on after an interruption.')]
  #[CLI\Usage(name: 'drush unembed:migrate --bundle=article,page --status=published --dry-run', description: 'See what would change in published articles and pages.')]
  public function migrate(
    array $options = [
      'dry-run' => FALSE,
      'entity-type' => self::REQ,
      'bundle' => self::REQ,
      'field' => self::REQ,
      'status' => self::REQ,
      'dir' => self::REQ,
      'executable' => self::REQ,
      'skip-url-check' => FALSE,
    ],
  ): int {
    $selection = (new Filters($this->services->get('unembed.columns'), $this->services->get('entity_type.bundle.info')))->read($options);
    $executable = Executable::find($options['executable'] === NULL ? NULL : $this->resolve($options['executable']), $this->services->get('unembed.rules')->types());
    $cells = $this->preview($selection);
    if ($options['dry-run'] || $this->getConfig()->simulate()) {
      $this->checkAddress($options['skip-url-check']);
      $this->tryOut($cells === 0 ? NULL : $executable, $selection);
      return self::EXIT_SUCCESS;
    }

    $run = Run::of($this->workFolder($options['dir']), $this->siteIdentity(), $selection);
    if ($cells === 0 && !$run->isUnfinished()) {
      $this->logger()->success('There is nothing to migrate.');
      return self::EXIT_SUCCESS;
    }
    $engine = $run->isVerified() ? NULL : $executable ?? $this->service();
    $this->checkAddress($options['skip-url-check']);
    $question = $run->isUnfinished() ? "Go on with the interrupted migration in $run->folder?" : 'Migrate, with these URLs?';
    if (!$this->io()->confirm($question, FALSE)) {
      throw new UserAbortException('Nothing was changed. To go ahead without being asked, add --yes.');
    }

    $lock = $run->start();
    // Another run may have imported while this one waited for its answer.
    if ($engine !== NULL && !$run->isVerified()) {
      $this->prepare($run, $selection, $engine, $cells);
    }
    try {
      return $this->import($run);
    }
    finally {
      $this->printRollback($run);
      fclose($lock);
    }
  }

  /**
   * Shows what will change, and gives the number of cells.
   */
  private function preview(Selection $selection): int {
    $this->logger()->notice('Scanning the database.');
    $exposure = new Exposure($this->services->get('unembed.items'));
    $tally = $this->services->get('unembed.scanner')->scan($selection, $exposure);
    $this->printer()->tally($tally);
    $this->printer()->exposure($exposure);
    return $tally->sum('cells', moves: TRUE);
  }

  /**
   * Lists what the tool would find. The service would store the files.
   */
  private function tryOut(?Executable $executable, Selection $selection): void {
    if ($executable !== NULL) {
      $folder = $this->services->get('file_system')->getTempDirectory() . '/unembed-' . bin2hex(random_bytes(8));
      try {
        $this->services->get('unembed.exporter')->export("$folder/site.jsonl", $selection, $this->warnOfUnreadable(...));
        $executable->dryRun("$folder/site.jsonl", "$folder/out");
        $this->printer()->findings(new Findings("$folder/out"), isKept: FALSE);
      }
      finally {
        (new Filesystem())->remove($folder);
      }
    }
    $this->logger()->success('This was a dry run. Nothing was changed.');
  }

  /**
   * Exports, migrates and verifies, none of which changes the site.
   */
  private function prepare(Run $run, Selection $selection, Engine $engine, int $cells): void {
    $this->logger()->notice("Step 1 of 4: exporting to $run->export");
    // The site may have changed since an interruption.
    (new Filesystem())->remove([$run->export, $run->out]);
    $bar = $this->progress($cells);
    $cells = $this->services->get('unembed.exporter')->export($run->export, $selection, $this->warnOfUnreadable(...), $bar->advance(...));
    $bar->clear();

    $this->logger()->notice("Step 2 of 4: extracting with $engine");
    $bar = $this->progress($cells);
    $engine->migrate($run->export, $run->out, $bar->advance(...));
    $bar->clear();

    $this->logger()->notice('Step 3 of 4: verifying');
    $engine->verify($run->export, $run->out);
    $run->markVerified();
  }

  /**
   * Imports the verified output, and gives the exit status.
   */
  private function import(Run $run): int {
    $this->logger()->notice('Step 4 of 4: importing');
    $importer = $this->services->get('unembed.importer');
    $output = MigrationOutput::ofExport($run->out);
    $plan = $importer->plan($output);
    $this->printer()->stayingPublic($plan);
    $plan->install($this->withProgress($output->files->records(), array_sum($plan->counts())), $output->files->folder);
    $this->printer()->findings(new Findings($run->out), isKept: TRUE);
    $results = $importer->import($output, correctsUrls: $this->address()->get() !== NULL);
    $counts = $this->printer()->results($this->withProgress($results, $output->countLines()));
    $run->finish();
    $this->printer()->remainder($this->services->get('unembed.scanner')->scan());
    $this->printer()->line('To have the database give back the space: drush unembed:compact');
    return self::statusOf($counts);
  }

  /**
   * Prints the commands that correct and that undo a run.
   */
  private function printRollback(Run $run): void {
    $quote = static fn (string $word): string => preg_match('~\A[\w/.:=-]+\z~', $word) === 1 ? $word : escapeshellarg($word);
    $address = $this->address()->get();
    if ($address === NULL) {
      $this->printer()->line("If the URLs are wrong: drush --uri=ADDRESS unembed:import {$quote($run->out)}");
    }
    $this->printer()->line("Keep $run->folder: it has the only copy of the old text. To roll back:");
    $this->printer()->line('drush ' . ($address === NULL ? '' : $quote("--uri=$address") . ' ') . "unembed:rollback {$quote($run->export)} {$quote($run->out)}");
  }

  /**
   * Gives the service as the engine, once it has answered.
   */
  private function service(): Service {
    $client = $this->services->get('unembed.client');
    if (!$client->isConfigured()) {
      throw new UnembedException('There is no unembed tool on the PATH, and no service is set. Give --executable, or set a service at /admin/config/content/unembed.');
    }
    $client->check();
    return new Service($client);
  }

  /**
   * Gives the folder for the runs, which the web server must not give out.
   */
  private function workFolder(?string $given): string {
    $isServed = static fn (string $path): bool => Path::isBasePath(DRUPAL_ROOT, $path) || Path::isBasePath(Path::makeAbsolute(PublicStream::basePath(), DRUPAL_ROOT), $path);
    $private = Path::makeAbsolute(PrivateStream::basePath() ?: '.', DRUPAL_ROOT);
    $folder = $given === NULL ? ($isServed($private) ? $this->getConfig()->home() : $private) . '/unembed' : $this->resolve($given);
    return $isServed($folder) ? throw new UnembedException("$folder is in the web root, and would hold unpublished text. Give another --dir.") : $folder;
  }

  /**
   * Tells this site from others that share the folder, its own copies too.
   */
  private function siteIdentity(): string {
    $database = array_intersect_key($this->services->get('database')->getConnectionOptions(), array_flip(['host', 'port', 'database', 'prefix']));
    return json_encode([$this->services->get('config.factory')->get('system.site')->get('uuid'), $database]);
  }

  /**
   * Makes a progress bar, which shows at its first step and at a terminal only.
   */
  private function progress(int $steps): ProgressBar {
    return new ProgressBar($this->stderr()->isDecorated() ? $this->stderr() : new NullOutput(), $steps);
  }

  /**
   * Shows progress as the values are taken.
   */
  private function withProgress(iterable $values, int $count): \Generator {
    $bar = $this->progress($count);
    foreach ($values as $value) {
      if ($value instanceof Result && $value->outcome->needsAttention()) {
        $bar->clear();
      }
      yield $value;
      $bar->advance();
    }
    $bar->clear();
  }

}
