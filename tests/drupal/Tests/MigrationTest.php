<?php

declare(strict_types=1);

namespace Unembed\Tests;

use Drupal\block_content\Entity\BlockContent;
use Drupal\comment\Entity\Comment;
use Drupal\paragraphs\Entity\Paragraph;
use Drupal\taxonomy\Entity\Term;
use Unembed\Support\Picture;
use Unembed\Support\Skipped;
use Unembed\Support\TestCase;

/**
 * Scan, export, unembed migrate, import and rollback.
 */
final class MigrationTest extends TestCase {

  public function testWholeSiteThereAndBack(): void {
    [$old, $new, $french, $summary, $shared] = array_map(static fn (int $seed): Picture => new Picture($seed), range(1, 5));
    $first = $this->article(self::text("<p>Grüße \"日本語\" 😀\u{2028}\r\n{$old->embedded()} ", 'basic_html'));
    $this->edit($first, ['body' => self::text($new->embedded(), 'basic_html', $summary->embedded())]);
    $node = $this->edit($first, ['body' => self::text($french->embedded(), 'basic_html')], langcode: 'fr');
    $full = $this->article('<img src="data:image/png;base64,iVBORw0KGgo">', ['promote' => FALSE, 'field_notes' => [self::text('None'), self::text("<p style=\"background:url({$shared->uri()})\">")]]);
    $page = $this->article($shared->embedded(), ['promote' => FALSE]);
    $this->article(self::text($old->embedded(), 'plain_text'), ['promote' => FALSE]);
    $term = Term::create(['vid' => 'tags', 'name' => 'Tag', 'description' => self::text($old->embedded())]);
    $term->save();
    $this->edit($term, ['description' => self::text($shared->embedded())]);
    BlockContent::create(['type' => 'basic', 'info' => 'Block', 'body' => self::text($shared->embedded())])->save();
    Comment::create(['entity_type' => 'node', 'entity_id' => $full->id(), 'field_name' => 'comment', 'comment_body' => self::text($shared->embedded())])->save();
    [$before, $beforeButText] = [$this->snapshot(), $this->snapshot('~_(value|summary)$~')];
    $pages = ["/node/{$node->id()}" => $new, "/fr/node/{$node->id()}" => $french, '/node' => $summary, "/node/{$page->id()}" => $shared, "/taxonomy/term/{$term->id()}" => $shared];
    // Fill the caches.
    array_map($this->visit(...), array_keys($pages));

    $scan = $this->drush(['unembed:scan', '--format=csv', '--fields=entity_type,field,entities,cells,images']);
    array_map(static fn (string $row) => self::assertContains($row, $scan), ['node,body,3,13,13', 'node,field_notes,1,2,2', 'taxonomy_term,description,1,3,3', 'comment,comment_body,1,1,1']);
    $this->migrate();
    $this->assertExportIsLikeFixture();
    $this->servers->unembed('verify', "$this->folder/site.jsonl", "$this->folder/out");
    self::assertContains('Cells: 19 written, 2 left as they were by the migration.', $this->drush(['unembed:import', 'out']));

    self::assertSame($beforeButText, $this->snapshot('~_(value|summary)$~'));
    self::assertSame("<p>Grüße \"日本語\" 😀\u{2028}\r\n{$old->extracted()} ", $this->revision($first)->body->value);
    self::assertSame($old->extracted(), $this->revision($term)->description->value);
    self::assertSame(["editor node {$node->id()}" => 1], $french->usage());
    array_map($this->assertShows(...), array_keys($pages), $pages);
    $this->cron();
    array_map($this->assertShows(...), array_keys($pages), $pages);

    [$after, $usage] = [$this->snapshot(), $shared->usage()];
    self::assertContains('Cells: 19 already as wanted, 2 left', $this->drush(['unembed:import', 'out']));
    self::assertSame([$after, $usage], [$this->snapshot(), $shared->usage()]);

    self::assertContains('Cells: 19 written', $this->drush(['unembed:rollback', 'site.jsonl', 'out']));
    self::assertContains('Cells: 19 already as wanted', $this->drush(['unembed:rollback', '.', 'out']));
    self::assertSame([$before, []], [$this->snapshot(), $shared->usage()]);
    self::assertContains($shared->uri(), $this->visit("/node/{$page->id()}"));

    $this->cron();
    $this->drush(['unembed:import', 'out']);
    self::assertSame([$after, $usage], [$this->snapshot(), $shared->usage()]);
  }

  public function testEverySpellingThereAndBack(): void {
    $cases = self::extractionCases();
    $nodes = array_map($this->article(...), array_column($cases, 0));
    $before = $this->snapshot();
    $this->migrate();
    $this->drush(['unembed:import', 'out']);

    array_map(fn (object $node, array $case) => self::assertSame($case[1], $this->reload($node)->body->value), $nodes, $cases);
    $this->drush(['unembed:rollback', 'site.jsonl', 'out']);
    self::assertSame($before, $this->snapshot());
  }

  public function testPolicyThereAndBack(): void {
    $picture = new Picture(1);
    $node = $this->article("<script>1</script>{$picture->embedded()}");
    $before = $this->snapshot();
    $this->migrate('--policy', 'safe');
    $this->drush(['unembed:import', 'out']);

    self::assertSame($picture->extracted(), $this->reload($node)->body->value);
    $this->drush(['unembed:rollback', 'site.jsonl', 'out']);
    self::assertSame($before, $this->snapshot());
  }

  public function testParagraphsAndTheirRevisionsAreMigrated(): void {
    $this->site->hasParagraphs() || throw new Skipped('The site lacks Paragraphs.');
    [$old, $new] = [new Picture(1), new Picture(2)];
    $first = Paragraph::create(['type' => 'text', 'field_text' => self::text($old->embedded(), 'basic_html')]);
    $node = $this->article('Text', ['field_sections' => [$first]]);
    $this->edit($node, ['field_sections' => [$this->edit($first, ['field_text' => self::text($new->embedded(), 'basic_html')])]]);
    $this->visit("/node/{$node->id()}");
    $this->migrate();
    $this->drush(['unembed:import', 'out']);
    $this->cron();

    self::assertSame($old->extracted(), $this->revision($first)->field_text->value);
    $this->assertShows("/node/{$node->id()}", $new);
  }

  public function testCellEditedInTheMeantimeIsListedAndLeft(): void {
    $image = (new Picture(1))->embedded();
    // MySQL's collations take the first three for equal to the exported value.
    $edits = ["CAFE $image", "cafe $image  ", "café $image", 'Another text'];
    $nodes = array_map(fn (): object => $this->article("cafe $image"), $edits);
    [$deleted, $madePlain] = [$this->article($image), $this->article($image)];
    $this->migrate();
    array_map(fn (object $node, string $edit) => $this->edit($node, ['body' => self::text($edit)], newRevision: FALSE), $nodes, $edits);
    $this->edit($madePlain, ['body' => self::text($image, 'plain_text')], newRevision: FALSE);
    $deleted->delete();
    $before = $this->snapshot();
    $output = $this->drush(['unembed:import', 'out']);

    self::assertSame($before, $this->snapshot());
    self::assertContains("Edited in the meantime: node {$nodes[0]->id()}, revision {$nodes[0]->getRevisionId()}, en, body[0].value (node__body) in \"Title\" {$this->site->url}/node/{$nodes[0]->id()}", $output);
    self::assertContains('Cells: 10 edited in the meantime, 2 deleted in the meantime.', $output);
  }

  public function testRevisionMadeInTheMeantimeIsMigratedIfItsTextIsTheSame(): void {
    $picture = new Picture(1);
    [$retitled, $rewritten] = [$this->article($picture->embedded()), $this->article($picture->embedded())];
    $this->migrate();
    $second = $this->edit($retitled, ['title' => 'Second']);
    $this->edit($rewritten, ['body' => self::text("More {$picture->embedded()}")]);
    $before = $this->snapshot();

    self::assertContains('Cells: 4 written, 1 edited in the meantime.', $this->drush(['unembed:import', 'out']));
    $versions = [$this->reload($retitled), $this->revision($retitled), $this->revision($second), $this->revision($rewritten)];
    self::assertSame(array_fill(0, 4, $picture->extracted()), array_map(static fn (object $node): string => $node->body->value, $versions));
    self::assertSame("More {$picture->embedded()}", $this->reload($rewritten)->body->value);
    self::assertSame(2, $picture->usage()["editor node {$retitled->id()}"]);
    $this->drush(['unembed:rollback', 'site.jsonl', 'out']);
    self::assertSame($before, $this->snapshot());
  }

  public function testRollbackLeavesWhatTheImportDidNotWrite(): void {
    $picture = new Picture(1);
    [$edited, $savedEarlier] = [$this->article($picture->embedded()), $this->article($picture->embedded())];
    $this->useService();
    $this->edit($savedEarlier, ['title' => 'Extracted on save, before the export']);
    $this->migrate();
    $this->drush(['unembed:import', 'out']);
    $this->edit($edited, ['body' => self::text("More {$picture->extracted()}")]);

    self::assertContains('Cells: 2 written, 1 edited in the meantime.', $this->drush(['unembed:rollback', 'site.jsonl', 'out']));
    self::assertSame([$picture->embedded(), $picture->embedded()], [$this->revision($edited)->body->value, $this->revision($savedEarlier)->body->value]);
    $this->cron();
    $this->assertShows("/node/{$edited->id()}", $picture);
    $this->assertShows("/node/{$savedEarlier->id()}", $picture);
  }

  public function testUrlsFitTheSiteWhateverTheBaseUrl(): void {
    [$a, $b] = [new Picture(1), new Picture(2)];
    $this->useService();
    $this->article($b->embedded());
    $this->useService('');
    $node = $this->article("{$b->extracted()}<i style=\"background:url(&quot;{$a->uri()}&quot;)\">{$a->embedded()}");
    $this->drush(['unembed:export', 'site.jsonl']);
    foreach (['https://cdn.example/a+b/', '/inline-images/', 'files/', '/get?name=', '/sites/default/files/inline-images/'] as $index => $baseUrl) {
      $this->servers->unembed('migrate', "$this->folder/site.jsonl", '--out', "$this->folder/out$index", '--base-url', $baseUrl);
      $this->drush(['unembed:import', "out$index"]);
      self::assertSame("{$b->extracted()}<i style=\"background:url(&quot;{$a->url()}&quot;)\">{$a->extracted()}", $this->reload($node)->body->value);
      self::assertContains('Cells: 2 written.', $this->drush(['unembed:rollback', 'site.jsonl', "out$index"]));
    }
  }

  public function testSiteInSubdirectory(): void {
    $picture = new Picture(1);
    $node = $this->article(self::text($picture->embedded(), 'basic_html'));
    $this->migrate();
    $this->drush(['unembed:import', 'out'], url: $this->servers->siteInSubdirectory);

    self::assertSame($picture->extracted('/blog'), $this->reload($node)->body->value);
    $this->assertShows("{$this->servers->siteInSubdirectory}/node/{$node->id()}", $picture);
  }

  public function testKilledImportIsFinishedByTheNext(): void {
    $picture = new Picture(1);
    // More than fit one page of the export's search.
    $nodes = array_map(fn (int $number): object => $this->article("$number {$picture->embedded()}"), range(1, 210));
    $this->migrate();
    $this->killWhen(['unembed:import', 'out'], static fn (): bool => (bool) \Drupal::database()->select('file_usage')->countQuery()->execute()->fetchField());
    $this->drush(['unembed:import', 'out']);

    foreach ($nodes as $index => $node) {
      self::assertSame($index + 1 . " {$picture->extracted()}", $this->reload($node)->body->value);
    }
    self::assertSame(array_fill(0, 210, 1), array_values($picture->usage()));
  }

  public function testEntityLargerThanMemoryIsStreamed(): void {
    $picture = new Picture(1, side: 1000);
    $node = $this->article('Text');
    $database = \Drupal::database();
    for ($delta = 0; $delta < 36; $delta++) {
      $row = ['bundle' => 'article', 'entity_id' => $node->id(), 'revision_id' => $node->getRevisionId(), 'langcode' => 'en', 'delta' => $delta];
      $database->insert('node_revision__field_notes')->fields($row + ['field_notes_format' => 'full_html', 'field_notes_value' => "$delta {$picture->embedded()}"])->execute();
    }
    $this->migrate();

    self::assert(filesize("$this->folder/site.jsonl") > 128 << 20, 'The export should be larger than the memory that Drush has.');
    self::assertContains('Cells: 36 written.', $this->drush(['unembed:import', 'out']));
    self::assertContains('Cells: 36 written.', $this->drush(['unembed:rollback', 'site.jsonl', 'out']));
  }

  /**
   * Holds the export against the one that the C# tests use, or replaces that.
   */
  private function assertExportIsLikeFixture(): void {
    $fixture = dirname(__DIR__, 2) . '/Unembed.Cli.Tests/Drupal/Fixtures/site.jsonl';
    if (getenv('UPDATE_FIXTURE')) {
      copy("$this->folder/site.jsonl", $fixture);
    }
    // IDs depend on the tests before, and the pictures' bytes on zlib.
    $shape = static fn (string $path): array => preg_replace(['~(_id":"?)\d+~', '~(sha256":"|base64,)[\w+/=]+~'], '$1', file($path));
    self::assertSame($shape($fixture), $shape("$this->folder/site.jsonl"));
  }

}
