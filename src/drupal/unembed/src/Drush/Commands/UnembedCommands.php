<?php

declare(strict_types=1);

namespace Drupal\unembed\Drush\Commands;

use Consolidation\OutputFormatters\StructuredData\RowsOfFields;
use Drupal\unembed\Bulk\MigrationOutput;
use Drupal\unembed\Bulk\Selection;
use Drupal\unembed\Drush\CommandsBase;
use Drupal\unembed\Drush\Printer;
use Drush\Attributes as CLI;
use Symfony\Component\Console\Helper\Helper;

/**
 * The steps of a migration, one at a time.
 */
final class UnembedCommands extends CommandsBase {

  /**
   * Shows how much is embedded, by field, and why some of it would stay.
   */
  #[CLI\Command(name: 'unembed:scan')]
  #[CLI\FieldLabels(labels: Printer::SCAN_LABELS)]
  public function scan(array $options = ['format' => 'table']): RowsOfFields {
    $tally = $this->services->get('unembed.scanner')->scan();
    $this->logger()->success(Printer::summary($tally));
    return (new RowsOfFields($tally->rows()))->addRendererFunction(
      static fn (string $key, mixed $value): mixed => $options['format'] === 'table' && str_ends_with($key, 'bytes') ? Helper::formatMemory($value) : $value,
    );
  }

  /**
   * Writes the cells that hold embedded images to a JSON Lines file.
   */
  #[CLI\Command(name: 'unembed:export')]
  #[CLI\Argument(name: 'file', description: 'A new .jsonl file, outside the web root. Keep it: a rollback needs it.')]
  #[CLI\Usage(name: 'drush unembed:export ~/unembed/site.jsonl', description: 'Export the site for unembed migrate.')]
  public function export(string $file): void {
    $count = $this->services->get('unembed.exporter')->export($this->resolve($file), new Selection(), $this->warnOfUnreadable(...));
    $this->logger()->success("Cells exported to $file: $count.");
  }

  /**
   * Installs a migration's files, and rewrites the cells not edited since.
   */
  #[CLI\Command(name: 'unembed:import')]
  #[CLI\Argument(name: 'out', description: 'The --out folder of unembed migrate.')]
  #[CLI\Option(name: 'skip-url-check', description: self::SKIP_URL_CHECK)]
  #[CLI\Usage(name: 'drush --uri=https://example.com/blog unembed:import ~/out', description: 'Import into a site in a subdirectory, or correct the URLs of an earlier import.')]
  public function import(string $out, array $options = ['skip-url-check' => FALSE]): int {
    $importer = $this->services->get('unembed.importer');
    $output = MigrationOutput::ofExport($this->resolve($out));
    $plan = $importer->plan($output);
    $this->printer()->plan($plan);
    $this->checkAddress($options['skip-url-check']);
    $this->confirmAtTerminal('Import, with these URLs?');

    $plan->install($output->files->records(), $output->files->folder);
    $this->logger()->notice('Files in place: ' . array_sum($plan->counts()) . '.');
    return self::statusOf($this->printer()->results($importer->import($output, correctsUrls: $this->address()->get() !== NULL)));
  }

  /**
   * Restores the exported values of the cells not edited since the import.
   */
  #[CLI\Command(name: 'unembed:rollback')]
  #[CLI\Argument(name: 'export', description: 'The file that unembed:export wrote, or the folder that was migrated.')]
  #[CLI\Argument(name: 'out', description: 'The folder that was imported.')]
  #[CLI\Usage(name: 'drush unembed:rollback ~/site.jsonl ~/out', description: 'Undo an import.')]
  public function rollback(string $export, string $out): int {
    $results = $this->services->get('unembed.importer')->rollBack($this->resolve($export), MigrationOutput::ofExport($this->resolve($out)));
    return self::statusOf($this->printer()->results($results));
  }

  /**
   * Has the database give back freed space. Tables are locked meanwhile.
   */
  #[CLI\Command(name: 'unembed:compact')]
  public function compact(): void {
    $this->services->get('unembed.compactor')->compact();
    $this->logger()->success('The database is compacted.');
  }

}
