<?php

declare(strict_types=1);

namespace Drupal\unembed\Drush\Commands;

use Drupal\unembed\Bulk\Delivery;
use Drupal\unembed\Bulk\MigrationOutput;
use Drupal\unembed\Bulk\Outcome;
use Drupal\unembed\Drush\CommandsBase;
use Drupal\unembed\Files\InlineFiles;
use Drush\Attributes as CLI;

/**
 * The command that follows a rewritten SQL dump or a patch.
 */
final class AdoptCommands extends CommandsBase {

  /**
   * Installs the files of a rewritten dump or patch, and records their usage.
   */
  #[CLI\Command(name: 'unembed:adopt')]
  #[CLI\Argument(name: 'out', description: 'The --out folder of unembed migrate, or the --files folder of unembed extract.')]
  #[CLI\Option(name: 'rewrite-urls', description: "Put this site's URLs into formatted text also after a patch, whose undo file then spares those cells.")]
  #[CLI\Option(name: 'skip-url-check', description: self::SKIP_URL_CHECK)]
  #[CLI\Usage(name: 'drush unembed:adopt ~/out', description: 'Finish after loading the dump or the patch in ~/out.')]
  public function adopt(string $out, array $options = ['rewrite-urls' => FALSE, 'skip-url-check' => FALSE]): int {
    $folder = $this->resolve($out);
    $files = new Delivery($folder);
    $files = $files->records()->valid() ? $files : MigrationOutput::open($folder)->files;
    // The database was written past Drupal, which may still have the old text.
    $this->services->get('cache.entity')->deleteAll();

    $adopter = $this->services->get('unembed.adopter');
    $plan = $adopter->plan($files);
    $this->printer()->plan($plan);
    $this->checkAddress($options['skip-url-check']);
    $this->confirmAtTerminal('Adopt these files?');
    $plan->install($files->records(), $files->folder);

    $keepsUndo = is_dir("$folder/undo") && !$options['rewrite-urls'];
    $counts = $this->printer()->results($adopter->adopt($plan, $keepsUndo ? [] : $this->wrongBaseUrls($files)));
    if ($counts[Outcome::OtherUrl->value] > 0) {
      $this->logger()->warning("The cells listed have URLs that are not this site's. Migrate again with the URL above as --base-url"
        . ($keepsUndo ? ', or add --rewrite-urls to correct those in formatted text. The undo file will then spare them.' : ', or correct them by hand.'));
    }
    if ($plan->countUnused() > 0) {
      $this->logger()->warning("Files that nothing in the database names: {$plan->countUnused()}. If the dump or patch is not loaded yet, load it and run this again.");
    }
    drupal_flush_all_caches();
    return self::statusOf($counts);
  }

  /**
   * Lists the base URLs that the files may have in place of this site's.
   *
   * @return list<string>
   *   The URLs.
   */
  private function wrongBaseUrls(Delivery $files): array {
    $urls = $this->services->get('unembed.urls');
    $atRoot = $urls->under('/', static fn (): array => [$urls->base('public'), '/system/files/' . InlineFiles::DIRECTORY . '/']);
    if ($this->address()->get() !== NULL) {
      // These are what a run without --uri has written.
      return [...$files->baseUrls(), ...$atRoot];
    }
    // A URL in a subdirectory is more likely right than Drush's guess.
    $isInSubdirectory = static fn (string $base): bool => array_filter($atRoot, static fn (string $end): bool => $base !== $end && str_ends_with($base, $end)) !== [];
    return array_values(array_filter($files->baseUrls(), static fn (string $base): bool => !$isInSubdirectory($base)));
  }

}
