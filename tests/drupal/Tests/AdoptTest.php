<?php

declare(strict_types=1);

namespace Unembed\Tests;

use Drupal\node\NodeInterface;
use Unembed\Support\Picture;
use Unembed\Support\Site;
use Unembed\Support\Skipped;
use Unembed\Support\TestCase;

/**
 * The site's own dump is rewritten, it or its patch is loaded, and adopted.
 */
final class AdoptTest extends TestCase {

  private const BASE_URL = '/sites/default/files/inline-images/';

  public function testPatchThereAndBack(): void {
    [$node, $inBody, $inCss, $inPlain, $inView] = $this->siteWithPicturesEverywhere();
    $before = $this->snapshot();
    $this->rewriteDump('--patch', '--base-url', self::BASE_URL);
    $this->load('out/patches/site.sql');
    $this->drush(['unembed:adopt', 'out']);

    $this->assertAdopted($node, $inBody, $inCss, $inPlain, $inView);
    $usage = $inBody->usage();
    $this->drush(['unembed:adopt', 'out']);
    self::assertSame($usage, $inBody->usage());
    $this->load('out/undo/site.sql');
    self::assertSame($before, $this->snapshot());
  }

  public function testDump(): void {
    $this->skipOnSqlite();
    $site = $this->siteWithPicturesEverywhere();
    $this->rewriteDump('--base-url', self::BASE_URL);
    $this->load('out/content/site.sql');
    $this->drush(['unembed:adopt', 'out']);

    $this->assertAdopted(...$site);
  }

  public function testDumpWithAnotherBaseUrlIsCorrectedWhereThatIsSafe(): void {
    $this->skipOnSqlite();
    [$node, $inBody] = $this->siteWithPicturesEverywhere();
    $this->rewriteDump();
    $this->load('out/content/site.sql');

    self::assertContains('Left with another URL: config, views.view.frontpage', $this->drush(['unembed:adopt', 'out'], url: Site::NO_URI));
    self::assertContains($inBody->extracted(), $this->reload($node)->body->value);
    $this->drush(['unembed:adopt', 'out/files'], url: $this->servers->siteInSubdirectory);
    self::assertContains($inBody->extracted('/blog'), $this->reload($node)->body->value);
  }

  public function testPatchWithAnotherBaseUrlKeepsItsUndoUnlessTold(): void {
    $this->useService('', ['scheme' => 'private']);
    [$node, $inBody, $inCss] = $this->siteWithPicturesEverywhere();
    $this->rewriteDump('--patch');
    $this->load('out/patches/site.sql');
    $patched = $this->snapshot();

    self::assertContains('add --rewrite-urls', $this->drush(['unembed:adopt', 'out']));
    self::assertSame($patched, $this->snapshot());
    $this->assertShows("/node/{$node->id()}", $inBody);
    $this->drush(['unembed:adopt', 'out', '--rewrite-urls']);
    self::assertContains("url({$inCss->privateUrl()})", $this->reload($node)->field_notes->value);
  }

  public function testPrivateUrlsGivePrivateFiles(): void {
    [$node, , , $inPlain, $inView] = $this->siteWithPicturesEverywhere();
    [$inTable, $table] = [new Picture(5), \Drupal::keyValue('unembed_tests')];
    $table->set('draft', $inTable->embedded());
    try {
      $this->rewriteDump('--patch', '--base-url', '/system/files/inline-images/');
      $this->load('out/patches/site.sql');
      $this->drush(['unembed:adopt', 'out']);
    }
    finally {
      $table->deleteAll();
    }

    // A table of no entity says nothing of who may see its file.
    self::assertSame([["unembed_kept file {$inTable->file()->id()}" => 1], TRUE], [$inTable->usage(), $inTable->file()->isPermanent()]);
    self::assertSame([403, 404], array_map($this->statusOf(...), [$inTable->privateUrl(), $inTable->url()]));
    self::assertSame([200, 200, 404], array_map($this->statusOf(...), [$inPlain->privateUrl(), $inView->privateUrl(), $inView->url()]));
    $this->edit($node, ['status' => FALSE]);
    self::assertSame(403, $this->statusOf($inPlain->privateUrl()));
  }

  public function testPatchThatIsNotLoadedIsNoticed(): void {
    $this->article((new Picture(1))->embedded());
    $this->rewriteDump('--patch', '--base-url', self::BASE_URL);

    self::assertContains('Files that nothing in the database names: 1.', $this->drush(['unembed:adopt', 'out']));
    self::assertContains('use unembed:adopt', $this->drush(['unembed:import', 'out'], 1));
    self::assertContains('has no readable report.json', $this->drush(['unembed:adopt', 'missing'], 1));
  }

  /**
   * Puts pictures in two revisions, in CSS, in a plain field and in a view.
   *
   * @return list<mixed>
   *   The node, and then the pictures in that order.
   */
  private function siteWithPicturesEverywhere(): array {
    [$inBody, $inCss, $inPlain, $inView] = $pictures = array_map(static fn (int $seed): Picture => new Picture($seed), range(1, 4));
    $node = $this->edit($this->article(self::text($inBody->embedded(), 'basic_html'), ['uid' => 1, 'promote' => FALSE]), [
      'field_notes' => self::text("<p style=\"background:url({$inCss->uri()})\">"),
      'field_plain' => $inPlain->uri(),
    ]);
    $header = ['id' => 'area', 'table' => 'views', 'field' => 'area', 'plugin_id' => 'text', 'empty' => TRUE, 'content' => self::text($inView->embedded())];
    $this->configure('views.view.frontpage', ['display.default.display_options.header.area' => $header]);
    // Fill the caches.
    array_map($this->visit(...), ['/node', "/node/{$node->id()}"]);
    return [$node, ...$pictures];
  }

  /**
   * Asserts that each picture shows, and stays for as long as it is used.
   */
  private function assertAdopted(NodeInterface $node, Picture $inBody, Picture $inCss, Picture $inPlain, Picture $inView): void {
    $id = $node->id();
    self::assertSame([["editor node $id" => 2], ["unembed node $id" => 1], ["unembed_adopted node $id" => 1]], [$inBody->usage(), $inCss->usage(), $inPlain->usage()]);
    self::assertSame([1, 1], [(int) $inPlain->file()->getOwnerId(), count($inView->usage())]);
    $this->cron();
    $this->assertShows("/node/$id", $inBody);
    $this->assertShows('/node', $inView);
    self::assertSame([$inCss->bytes, $inPlain->bytes], [$this->visit($inCss->url()), $this->visit($this->reload($node)->field_plain->value)]);
  }

  /**
   * Dumps the database to site.sql, and migrates that to out/.
   */
  private function rewriteDump(string ...$options): void {
    $this->drush(['sql:dump', "--result-file=$this->folder/site.sql"]);
    $this->servers->unembed('migrate', "$this->folder/site.sql", '--out', "$this->folder/out", ...$options);
  }

  /**
   * Has the database's own client run a file.
   */
  private function load(string $file): void {
    $this->drush(['sql:query', "--file=$this->folder/$file"]);
  }

  /**
   * Skips a test that loads a whole dump, where that would ruin the site.
   */
  private function skipOnSqlite(): void {
    \Drupal::database()->databaseType() !== 'sqlite' || throw new Skipped("sqlite3's dump cuts Drupal's serialized objects at their zero bytes.");
  }

}
