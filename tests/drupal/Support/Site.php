<?php

declare(strict_types=1);

namespace Unembed\Support;

use Composer\Autoload\ClassLoader;
use Composer\InstalledVersions;
use Drupal\Core\DrupalKernel;
use Drupal\field\Entity\FieldConfig;
use Drupal\field\Entity\FieldStorageConfig;
use Drupal\language\Entity\ConfigurableLanguage;
use Drupal\paragraphs\Entity\ParagraphsType;
use Symfony\Component\Filesystem\Filesystem;
use Symfony\Component\HttpFoundation\Request;
use Symfony\Component\Process\Process;

/**
 * The Drupal site under test, booted in this process.
 */
final class Site {

  /**
   * Stands for a call of Drush without --uri.
   */
  public const NO_URI = '';

  private const IS_PREPARED = 'unembed_tests.prepared';

  /**
   * Core's modules that call other hosts, or run cron of their own accord.
   */
  private const CALLING_OUT = ['announcements_feed', 'automated_cron', 'locale', 'package_manager', 'update'];

  private const PRIVATE_FILES = 'sites/default/private';

  private function __construct(public readonly string $root, public readonly string $url) {}

  /**
   * Boots the site, with this checkout's module and the fields that tests use.
   */
  public static function open(string $root, ClassLoader $loader, string $url): self {
    $site = new self($root, $url);
    $isInUse = 'echo !Drupal::state()->get("' . self::IS_PREPARED . '") && Drupal\node\Entity\Node::loadMultiple() ? "yes" : "";';
    if ($site->drush(['php:eval', $isInUse])->mustRun()->getOutput() !== '') {
      throw new \RuntimeException("The site in $root has content, which the tests would delete. Give them a new one.");
    }
    $site->isolate();
    (new Filesystem())->mirror(dirname(__DIR__, 3) . '/src/drupal/unembed', "$root/modules/unembed", options: ['override' => TRUE, 'delete' => TRUE]);
    $site->drush(['cache:rebuild'])->mustRun();
    $site->drush(['pm:install', 'unembed', 'language'])->mustRun();
    $site->drush(['theme:install', 'stark'])->mustRun();
    $site->drush(['pm:install', 'paragraphs'])->run();

    chdir($root);
    $request = Request::create("$url/", server: ['SCRIPT_NAME' => '/index.php', 'SCRIPT_FILENAME' => "$root/index.php"]);
    $kernel = DrupalKernel::createFromRequest($request, $loader, 'prod');
    $kernel->boot()->preHandle($request);
    // A warning from the module is a failure, not a line in the site's log.
    set_error_handler(static fn (int $level, string $message, string $file, int $line): bool => str_contains($file, 'unembed') && error_reporting() & $level
      ? throw new \ErrorException($message, 0, $level, $file, $line)
      : TRUE);
    if (!\Drupal::state()->get(self::IS_PREPARED)) {
      $site->prepare();
    }
    return $site;
  }

  /**
   * Names the versions under test.
   */
  public function describe(): string {
    $database = \Drupal::database();
    return sprintf('Drupal %s, Drush %s, PHP %s, %s %s', \Drupal::VERSION, InstalledVersions::getPrettyVersion('drush/drush'), PHP_VERSION, $database->driver(), $database->version());
  }

  /**
   * Whether the Paragraphs module is installed.
   */
  public function hasParagraphs(): bool {
    return \Drupal::moduleHandler()->moduleExists('paragraphs');
  }

  /**
   * Prepares a Drush command, with less memory than the largest test's export.
   */
  public function drush(array $arguments, ?string $folder = NULL, ?string $url = NULL, bool $asks = FALSE): Process {
    $drush = [PHP_BINARY, '-d', 'memory_limit=128M', InstalledVersions::getInstallPath('drush/drush') . '/drush.php'];
    $options = ["--root=$this->root", ...($url === self::NO_URI ? [] : ['--uri=' . ($url ?? $this->url)]), ...($asks || in_array('--no', $arguments, TRUE) ? [] : ['--yes'])];
    // No installed tool is to stand in for the service.
    $path = array_filter(explode(PATH_SEPARATOR, (string) getenv('PATH')), static fn (string $folder): bool => !is_file("$folder/unembed"));
    return new Process([...$drush, ...$arguments, ...$options], $folder ?? $this->root, ['COLUMNS' => '1000', 'PWD' => $folder ?? $this->root, 'PATH' => implode(PATH_SEPARATOR, $path)], timeout: 600);
  }

  /**
   * Deletes all content, files, retries and log entries.
   */
  public function empty(): void {
    $this->refresh();
    foreach (['comment', 'node', ...($this->hasParagraphs() ? ['paragraph'] : []), 'taxonomy_term', 'block_content', 'file'] as $type) {
      $storage = \Drupal::entityTypeManager()->getStorage($type);
      $storage->delete($storage->loadMultiple());
    }
    (new Filesystem())->remove(["$this->root/sites/default/files/inline-images", "$this->root/" . self::PRIVATE_FILES . '/inline-images']);
    \Drupal::queue('unembed_retry')->deleteQueue();
    \Drupal::database()->delete('watchdog')->execute();
  }

  /**
   * Forgets what this process knows, as another may have changed it.
   */
  public function refresh(): void {
    \Drupal::service('entity.memory_cache')->deleteAll();
    \Drupal::service('cache_tags.invalidator.checksum')->reset();
    \Drupal::configFactory()->reset();
    clearstatcache();
  }

  /**
   * Turns off all that calls out, and adds a private file system.
   */
  private function isolate(): void {
    $this->drush(['config:set', '--input-format=yaml', 'system.advisories', 'enabled', 'false'])->mustRun();
    $installed = explode("\n", $this->drush(['pm:list', '--status=enabled', '--field=name'])->mustRun()->getOutput());
    $unwanted = array_intersect(self::CALLING_OUT, $installed);
    $unwanted === [] || $this->drush(['pm:uninstall', ...$unwanted])->mustRun();

    [$files, $settings] = [new Filesystem(), "$this->root/sites/default/settings.php"];
    $line = "\$settings['file_private_path'] = '" . self::PRIVATE_FILES . "';\n";
    if (!str_contains(file_get_contents($settings), $line)) {
      $files->chmod([dirname($settings), $settings], 0755);
      $files->mkdir("$this->root/" . self::PRIVATE_FILES);
      $files->appendToFile($settings, $line);
    }
  }

  /**
   * Adds French and fields, and has cron delete unused files.
   */
  private function prepare(): void {
    ConfigurableLanguage::createFromLangcode('fr')->save();
    self::addField('node', 'article', 'field_notes', 'text_long', 'text_default');
    self::addField('node', 'article', 'field_short', 'text', 'text_default');
    self::addField('node', 'article', 'field_plain', 'string_long', 'basic_string');
    if ($this->hasParagraphs()) {
      ParagraphsType::create(['id' => 'text', 'label' => 'Text'])->save();
      self::addField('paragraph', 'text', 'field_text', 'text_long', 'text_default');
      self::addField('node', 'article', 'field_sections', 'entity_reference_revisions', 'entity_reference_revisions_entity_view', ['target_type' => 'paragraph']);
    }
    \Drupal::configFactory()->getEditable('file.settings')->set('make_unused_managed_files_temporary', TRUE)->save();
    \Drupal::state()->set(self::IS_PREPARED, TRUE);
    $this->drush(['cache:rebuild'])->mustRun();
  }

  /**
   * Adds a field with any number of values, and shows it.
   */
  private static function addField(string $entityType, string $bundle, string $name, string $type, string $formatter, array $settings = []): void {
    $storage = FieldStorageConfig::create(['entity_type' => $entityType, 'field_name' => $name, 'type' => $type, 'cardinality' => -1, 'settings' => $settings]);
    $storage->save();
    FieldConfig::create(['field_storage' => $storage, 'bundle' => $bundle])->save();
    \Drupal::service('entity_display.repository')->getViewDisplay($entityType, $bundle)->setComponent($name, ['type' => $formatter])->save();
  }

}
