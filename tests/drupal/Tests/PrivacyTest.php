<?php

declare(strict_types=1);

namespace Unembed\Tests;

use Drupal\paragraphs\Entity\Paragraph;
use Unembed\Support\Picture;
use Unembed\Support\Skipped;
use Unembed\Support\TestCase;

/**
 * Access to a file follows access to its content, where uploads are private.
 */
final class PrivacyTest extends TestCase {

  public function testImportedAndSavedFilesFollowTheirContent(): void {
    $this->makeUploadsPrivate('basic_html', 'full_html');
    [$imported, $styled, $saved] = [new Picture(1), new Picture(2), new Picture(3)];
    $nodes = [$this->article(self::text($imported->embedded(), 'basic_html')), $this->article("<p style=\"background:url({$styled->uri()})\">")];
    $this->migrate();
    self::assertContains('Files: 2. The files will be private', $this->drush(['unembed:import', 'out']));
    $this->useService();
    $nodes[] = $this->article(self::text($saved->embedded(), 'basic_html'));
    $this->cron();

    $this->assertShows("/node/{$nodes[0]->id()}", $imported);
    $this->assertShows("/node/{$nodes[2]->id()}", $saved);
    self::assert(!str_contains($this->visit("/node/{$nodes[0]->id()}"), 'Image removed'), 'Basic HTML has marked the image as removed.');
    self::assertContains($styled->privateUrl(), $this->reload($nodes[1])->body->value);
    foreach ([$imported, $styled, $saved] as $index => $picture) {
      self::assertSame([$picture->bytes, 404], [$this->visit($picture->privateUrl()), $this->statusOf($picture->url())]);
      $this->edit($nodes[$index], ['status' => FALSE]);
      self::assertSame(403, $this->statusOf($picture->privateUrl()));
    }
  }

  public function testSiteWithoutVisitorsGivesThemNoFile(): void {
    $this->configure('system.file', ['default_scheme' => 'private']);
    $this->configure('user.role.anonymous', ['permissions' => []]);
    $this->useService();
    $picture = new Picture(1);
    $node = $this->article(self::text($picture->embedded(), 'restricted_html'));

    self::assertSame([403, 403, 404], array_map($this->statusOf(...), ["/node/{$node->id()}", $picture->privateUrl(), $picture->url()]));
  }

  public function testSharedFileIsPrivateAndShowsWhereverItsContentDoes(): void {
    $this->makeUploadsPrivate('basic_html');
    $picture = new Picture(1);
    $this->article("<p style=\"background:url({$picture->uri()})\">");
    $this->article(self::text($picture->embedded(), 'basic_html'), ['status' => FALSE]);
    $this->migrate();
    $this->drush(['unembed:import', 'out']);

    self::assertSame([200, 404], [$this->statusOf($picture->privateUrl()), $this->statusOf($picture->url())]);
  }

  public function testParagraphsFileFollowsItsPage(): void {
    $this->site->hasParagraphs() || throw new Skipped('The site lacks Paragraphs.');
    $this->useService(settings: ['scheme' => 'private']);
    $picture = new Picture(1);
    $node = $this->article('Text', ['field_sections' => [Paragraph::create(['type' => 'text', 'field_text' => self::text($picture->embedded())])]]);

    $this->assertShows("/node/{$node->id()}", $picture);
    $this->edit($node, ['status' => FALSE]);
    self::assertSame(403, $this->statusOf($picture->privateUrl()));
  }

  public function testSettingOverridesTheTextFormat(): void {
    $this->makeUploadsPrivate('basic_html');
    [$public, $private] = [new Picture(1), new Picture(2)];
    $this->useService(settings: ['scheme' => 'public']);
    $this->article(self::text($public->embedded(), 'basic_html'));
    $this->useService(settings: ['scheme' => 'private']);
    $this->article($private->embedded());

    self::assertSame(["public://inline-images/$public->name", "private://inline-images/$private->name"], [$public->file()->getFileUri(), $private->file()->getFileUri()]);
  }

  public function testMissingFileSystemIsNotReplacedByThePublicOne(): void {
    $picture = new Picture(1);
    $this->useService(settings: ['scheme' => 'vault']);
    $this->article($picture->embedded());
    $this->migrate();

    self::assertContains('Files belong in vault://, which is not set up.', $this->drush(['unembed:import', 'out'], 1));
    self::assertSame(NULL, $picture->file());
  }

  public function testImportSaysWhatWillBePublicAndCanBeDeclined(): void {
    $picture = new Picture(1);
    $this->article($picture->embedded(), ['title' => 'Open']);
    $hidden = $this->article($picture->embedded(), ['title' => "<info>Salaries</info>\e[2J", 'status' => FALSE]);
    $this->migrate();
    $output = $this->drush(['unembed:import', 'out', '--no'], 1);

    self::assertContains('Files: 1. The files will be public', $output);
    self::assertContains('Their URLs start with /sites/default/files/inline-images/', $output);
    self::assertContains('visitors cannot see their text: 1.', $output);
    self::assertContains("\"<info>Salaries</info> [2J\" {$this->site->url}/node/{$hidden->id()}", $output);
    self::assertSame(NULL, $picture->file());
  }

  public function testPublicFilesBecomePrivateByRollbackAndImport(): void {
    $picture = new Picture(1);
    $node = $this->article($picture->embedded());
    $this->migrate();
    $this->drush(['unembed:import', 'out']);
    $this->makeUploadsPrivate('full_html');

    self::assertContains('Files that stay public, as content already uses them so: 1.', $this->drush(['unembed:import', 'out']));
    $this->drush(['unembed:rollback', 'site.jsonl', 'out']);
    $this->drush(['unembed:import', 'out']);
    self::assertSame([200, 404], [$this->statusOf($picture->privateUrl()), $this->statusOf($picture->url())]);
    $this->assertShows("/node/{$node->id()}", $picture);
  }

  public function testFilesBelongToTheAuthor(): void {
    [$imported, $saved] = [new Picture(1), new Picture(2)];
    $this->article($imported->embedded(), ['uid' => 1]);
    $this->migrate();
    $this->drush(['unembed:import', 'out']);
    $this->useService();
    $this->article($saved->embedded(), ['uid' => 1]);

    self::assertSame([1, 1], [(int) $imported->file()->getOwnerId(), (int) $saved->file()->getOwnerId()]);
  }

  /**
   * Has the editors of some text formats upload to the private file system.
   */
  private function makeUploadsPrivate(string ...$formats): void {
    foreach ($formats as $format) {
      $this->configure("editor.editor.$format", ['image_upload.scheme' => 'private']);
    }
  }

}
