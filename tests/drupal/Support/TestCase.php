<?php

declare(strict_types=1);

namespace Unembed\Support;

use Drupal\Component\Utility\Html;
use Drupal\Core\Cache\Cache;
use Drupal\Core\Entity\ContentEntityInterface;
use Drupal\node\Entity\Node;
use Drupal\node\NodeInterface;

/**
 * What tests do to the site, and what they assert of it.
 *
 * A test starts with no content and no service set, so images stay embedded.
 */
abstract class TestCase {

  /**
   * The configuration that the test has changed, as it was before, by name.
   *
   * @var array<string, array<string, mixed>>
   */
  private array $originals = [];

  final public function __construct(
    protected readonly Site $site,
    protected readonly Servers $servers,
    protected readonly string $folder,
  ) {}

  /**
   * Runs one test.
   */
  final public function run(string $method): void {
    $this->site->empty();
    $this->useService('');
    $this->servers->takeRequests();
    try {
      $this->$method();
    }
    finally {
      $this->site->refresh();
      foreach ($this->originals as $name => $data) {
        \Drupal::configFactory()->getEditable($name)->setData($data)->save();
      }
      $this->originals === [] || Cache::invalidateTags(['rendered']);
    }
  }

  /**
   * Changes configuration until the test ends.
   */
  protected function configure(string $name, array $values): void {
    $config = \Drupal::configFactory()->getEditable($name);
    $this->originals[$name] ??= $config->getRawData();
    array_map($config->set(...), array_keys($values), $values);
    $config->save();
  }

  /**
   * Sets the module's settings.
   */
  protected function useService(?string $url = NULL, array $settings = []): void {
    $defaults = ['url' => $url ?? $this->servers->service, 'key' => Servers::KEY, 'policy' => 'none', 'timeout' => 120, 'skipped_formats' => [], 'scheme' => '', 'attachments' => []];
    \Drupal::configFactory()->getEditable('unembed.settings')->setData($settings + $defaults)->save();
  }

  /**
   * Makes the value of a formatted field.
   */
  protected static function text(string $value, ?string $format = 'full_html', ?string $summary = NULL): array {
    return ['value' => $value, 'format' => $format] + ($summary === NULL ? [] : ['summary' => $summary]);
  }

  /**
   * Reads the cases that extraction is tested with.
   *
   * @return list<array{string, string}>
   *   Each input, and what it should become on this site.
   */
  protected static function extractionCases(): array {
    return array_map(static function (string $line): array {
      $case = json_decode($line, TRUE);
      return [$case['input'], preg_replace('~/files/(?=[0-9a-f]{8}-)~', '/sites/default/files/inline-images/', $case['expected'])];
    }, file(dirname(__DIR__, 2) . '/Unembed.Core.Tests/Fixtures/cases/extraction.jsonl'));
  }

  /**
   * Saves a new article.
   */
  protected function article(string|array $body, array $values = []): NodeInterface {
    $node = Node::create($values + ['type' => 'article', 'title' => 'Title', 'changed' => 1700000000, 'body' => is_string($body) ? self::text($body) : $body]);
    $node->save();
    return $node;
  }

  /**
   * Saves changes to an entity, and gives it as it then is.
   */
  protected function edit(ContentEntityInterface $entity, array $values, bool $newRevision = TRUE, string $langcode = 'en'): ContentEntityInterface {
    $entity = $this->reload($entity);
    $entity = $entity->hasTranslation($langcode) ? $entity->getTranslation($langcode) : $entity->addTranslation($langcode, ['title' => 'Titre']);
    foreach ($values as $field => $value) {
      $entity->set($field, $value);
    }
    $entity->setNewRevision($newRevision);
    $entity->save();
    return $this->reload($entity);
  }

  /**
   * Loads an entity as a new request would: through the persistent cache.
   */
  protected function reload(ContentEntityInterface $entity): ContentEntityInterface {
    $this->site->refresh();
    return \Drupal::entityTypeManager()->getStorage($entity->getEntityTypeId())->load($entity->id());
  }

  /**
   * Loads the revision that an entity object is of.
   */
  protected function revision(ContentEntityInterface $entity): ContentEntityInterface {
    return \Drupal::entityTypeManager()->getStorage($entity->getEntityTypeId())->loadRevision($entity->getRevisionId());
  }

  /**
   * Runs Drush in the test's folder, and gives all that it printed.
   */
  protected function drush(array $arguments, int $status = 0, ?string $url = NULL): string {
    $process = $this->site->drush($arguments, $this->folder, $url);
    $process->run();
    $this->site->refresh();
    $output = $process->getOutput() . $process->getErrorOutput();
    self::assert($process->getExitCode() === $status && !preg_match('~\[warning\].*\.php|Deprecated|Fatal~', $output), "Exit status {$process->getExitCode()}: $output");
    return $output;
  }

  /**
   * Runs Drush, and decodes its standard output. Notices go to standard error.
   */
  protected function drushJson(array $arguments): array {
    return json_decode($this->site->drush([...$arguments, '--format=json'])->mustRun()->getOutput(), TRUE) ?? [];
  }

  /**
   * Runs Drush, and kills it as soon as a condition holds.
   */
  protected function killWhen(array $arguments, callable $condition): void {
    $process = $this->site->drush($arguments, $this->folder);
    $process->start();
    while ($process->isRunning() && !$condition()) {
      usleep(2000);
    }
    $process->stop(0, 9);
  }

  /**
   * Exports to site.jsonl, and migrates that to out/.
   */
  protected function migrate(string ...$options): void {
    $this->drush(['unembed:export', 'site.jsonl']);
    $this->servers->unembed('migrate', "$this->folder/site.jsonl", '--out', "$this->folder/out", ...$options);
  }

  /**
   * Runs cron as if days had passed, so that it deletes temporary files.
   */
  protected function cron(): void {
    \Drupal::database()->update('file_managed')->fields(['changed' => 1])->execute();
    $this->drush(['core:cron']);
  }

  /**
   * Fingerprints every row of content, but for what a pattern matches.
   *
   * @return array<string, list<string>>
   *   The rows' hashes, by table.
   */
  protected function snapshot(?string $exceptColumns = NULL): array {
    $database = \Drupal::database();
    $snapshot = [];
    foreach (preg_grep('~^(node|taxonomy_term|comment|block_content|paragraphs?)(_|$)~', \Drupal::service('unembed.passages')->tables()) as $table) {
      foreach ($database->select($table, 't')->fields('t')->execute() as $row) {
        $row = array_filter((array) $row, static fn (string $column): bool => !$exceptColumns || !preg_match($exceptColumns, $column), ARRAY_FILTER_USE_KEY);
        $snapshot[$table][] = hash('crc32b', serialize($row));
      }
      isset($snapshot[$table]) && sort($snapshot[$table], SORT_STRING);
    }
    self::assert(isset($snapshot['node']), 'The snapshot has no content.');
    ksort($snapshot);
    return $snapshot;
  }

  /**
   * Gives the module's log entries, with their placeholders filled and links.
   */
  protected function log(): string {
    $rows = \Drupal::database()->select('watchdog', 'w')->fields('w')->condition('type', 'unembed')->execute()->fetchAll();
    return implode("\n", array_map(static fn (object $row): string => "[$row->severity] " . strtr($row->message, unserialize($row->variables, ['allowed_classes' => FALSE])) . $row->link, $rows));
  }

  /**
   * Gets a page as a visitor.
   */
  protected function visit(string $url): string {
    $response = \Drupal::httpClient()->get(str_starts_with($url, '/') ? $this->site->url . $url : $url, ['timeout' => 300]);
    self::assertSame(200, $response->getStatusCode());
    return (string) $response->getBody();
  }

  /**
   * Gives the HTTP status that a visitor gets for a path.
   */
  protected function statusOf(string $path): int {
    return \Drupal::httpClient()->get($this->site->url . $path, ['timeout' => 300, 'http_errors' => FALSE])->getStatusCode();
  }

  /**
   * Asserts that a page has these images and no others, and that each loads.
   */
  protected function assertShows(string $url, Picture ...$pictures): void {
    $origin = str_starts_with($url, '/') ? '' : preg_replace('~^(http://[^/]+).*~', '$1', $url);
    $shown = [];
    foreach ((new \DOMXPath(Html::load($this->visit($url))))->query('//main//img/@src') as $src) {
      self::assert(str_starts_with($src->value, '/'), "$url has an image at " . substr($src->value, 0, 80));
      $shown[] = hash('sha256', $this->visit($origin . $src->value));
    }
    self::assertSame(array_map(static fn (Picture $picture): string => hash('sha256', $picture->bytes), $pictures), $shown);
  }

  /**
   * Asserts that two values are identical.
   */
  protected static function assertSame(mixed $expected, mixed $actual): void {
    self::assert($expected === $actual, 'Expected ' . var_export($expected, TRUE) . "\n  but got  " . var_export($actual, TRUE));
  }

  /**
   * Asserts that two lists have the same values, in any order.
   */
  protected static function assertSameSet(array $expected, array $actual): void {
    sort($expected);
    sort($actual);
    self::assertSame($expected, $actual);
  }

  /**
   * Asserts that a text has a part.
   */
  protected static function assertContains(string $part, string $text): void {
    self::assert(str_contains($text, $part), "Expected '$part' in: $text");
  }

  /**
   * Fails the test unless a condition holds.
   */
  protected static function assert(bool $condition, string $message): void {
    if (!$condition) {
      throw new \AssertionError($message);
    }
  }

}
