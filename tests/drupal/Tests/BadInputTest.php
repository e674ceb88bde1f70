<?php

declare(strict_types=1);

namespace Unembed\Tests;

use Symfony\Component\Filesystem\Filesystem;
use Unembed\Support\Picture;
use Unembed\Support\Skipped;
use Unembed\Support\TestCase;

/**
 * A wrong call or a damaged folder gets its cause named, and changes nothing.
 */
final class BadInputTest extends TestCase {

  public function testExportNeedsNewFile(): void {
    file_put_contents("$this->folder/old.jsonl", 'Kept');

    self::assertContains('a rollback may need it', $this->drush(['unembed:export', 'old.jsonl'], 1));
    self::assertContains('must end in .jsonl', $this->drush(['unembed:export', 'site.csv'], 1));
    self::assertContains('cannot be written', $this->drush(['unembed:export', 'old.jsonl/site.jsonl'], 1));
    self::assertSame([['.', '..', 'old.jsonl'], 'Kept'], [scandir($this->folder), file_get_contents("$this->folder/old.jsonl")]);
  }

  public function testExportMakesItsFolderAndIsForItsOwnerOnly(): void {
    $this->drush(['unembed:export', 'new/site.jsonl']);

    self::assertSame([0700, 0600], [fileperms("$this->folder/new") & 0777, fileperms("$this->folder/new/site.jsonl") & 0777]);
  }

  public function testExportListsInvalidUtf8(): void {
    \Drupal::database()->driver() === 'sqlite' || throw new Skipped('Only SQLite stores invalid UTF-8.');
    $this->article("Caf\xE9 " . (new Picture(1))->embedded());

    self::assertContains('Left out, as it is not valid UTF-8: node', $this->drush(['unembed:export', 'site.jsonl']));
  }

  public function testDryRunIsRefused(): void {
    $this->article((new Picture(1))->embedded());
    $this->migrate('--dry-run');

    self::assertContains('is from a dry run', $this->drush(['unembed:import', 'out'], 1));
    self::assertContains('has no readable report.json', $this->drush(['unembed:import', 'missing'], 1));
  }

  public function testDamagedOutputChangesNoContent(): void {
    $picture = new Picture(1);
    $this->article($picture->embedded());
    $this->migrate();
    $before = $this->snapshot();
    $export = 'content/site.jsonl';
    $damages = [
      ['report.json', '~"formatVersion": 1~', '"formatVersion": 2', 'format version'],
      ['report.json', '~"complete"~', '"cancelled"', 'did not finish'],
      ["files/$picture->name", '~IHDR~', 'IHDX', 'does not have the SHA-256'],
      ['files.jsonl', '~"filename":"~', '"filename":"../', 'line 1: A file record has a filename that is not'],
      ['files.jsonl', '~\.png~', '.php', 'not a UUID with the extension'],
      ['files.jsonl', '~"sha256":"\w+~', '"sha256":"' . hash('sha256', ''), 'belongs to another file'],
      ['files.jsonl', '~.+~s', '', 'refers to a file that neither this site nor files.jsonl has'],
      [$export, '~"table":"\w+","column":"\w+"~', '"table":"users_field_data","column":"mail"', 'holds no formatted text'],
      [$export, '~"column":"\w+"~', '"column":"body_format"', 'holds no formatted text'],
      [$export, '~"entity_type":"node"~', '"entity_type":"nothing"', 'holds no formatted text'],
      [$export, '~("entity_id":"\d+)~', '$1x', 'entity_id is not a number'],
      [$export, '~"delta":0~', '"delta":[0]', 'delta is missing or of the wrong type'],
      [$export, '~"format_version":1~', '"format_version":2', 'format version'],
      [$export, '~"}$~m', '', 'site.jsonl, line 2: It is not one whole JSON value'],
      [$export, '~\n.+~', '', 'has fewer lines in content/'],
      [$export, '~.+~', '{}', 'It is not a line of unembed:export'],
      [$export, '~é~', "\xE9", 'It is not UTF-8'],
      [$export, '~é~', '?', 'differs in more than its images'],
      [$export, '~"}$~m', ' "}', 'differs in more than its images'],
    ];
    foreach ($damages as [$file, $pattern, $replacement, $cause]) {
      $whole = file_get_contents($path = "$this->folder/out/$file");
      file_put_contents($path, preg_replace($pattern, $replacement, $whole));
      self::assertContains($cause, $this->drush(['unembed:import', 'out'], 1));
      self::assertSame($before, $this->snapshot());
      file_put_contents($path, $whole);
    }
  }

  public function testResavedFilesReadAsTheCleanOnes(): void {
    $picture = new Picture(1);
    $node = $this->article($picture->embedded());
    $this->migrate();
    $files = new Filesystem();
    $lines = file("$this->folder/out/content/site.jsonl", FILE_IGNORE_NEW_LINES);
    $files->remove("$this->folder/out/content");
    $files->dumpFile("$this->folder/out/content/my site/ÉTÉ.JSONL.gz", gzencode("\u{FEFF}" . implode("\r\n\r\n", $lines)));
    $files->dumpFile("$this->folder/out/files.jsonl", str_replace('public://', 'public://../', file_get_contents("$this->folder/out/files.jsonl")));
    foreach (['out/files.jsonl' => 'UTF-32BE', 'out/report.json' => 'UTF-8', 'site.jsonl' => 'UTF-16LE'] as $file => $encoding) {
      file_put_contents("$this->folder/$file", mb_convert_encoding("\u{FEFF}\n" . file_get_contents("$this->folder/$file"), $encoding));
    }
    $this->drush(['unembed:import', 'out']);

    self::assertSame([$picture->extracted(), "public://inline-images/$picture->name"], [$this->reload($node)->body->value, $picture->file()->getFileUri()]);
    $this->drush(['unembed:rollback', 'site.jsonl', 'out']);
    self::assertSame($picture->embedded(), $this->reload($node)->body->value);
  }

  public function testRollbackNeedsTheMigratedExport(): void {
    $this->article((new Picture(1))->embedded());
    $this->migrate();
    $this->drush(['unembed:import', 'out']);
    $before = $this->snapshot();

    self::assertContains('missing.jsonl cannot be read', $this->drush(['unembed:rollback', 'missing.jsonl', 'out'], 1));
    self::assertContains('does not have the value that this line was made from', $this->drush(['unembed:rollback', 'out/content', 'out'], 1));
    self::assertSame($before, $this->snapshot());
  }

  public function testTextThatWouldOutgrowItsFieldFailsAlone(): void {
    $picture = new Picture(1, side: 1);
    $text = str_pad($picture->embedded(), 250, 'x');
    $node = $this->article($text, ['field_short' => self::text($text)]);
    $this->migrate();

    self::assertContains('Cells: 2 written, 2 failed.', $this->drush(['unembed:import', 'out'], 1));
    self::assertSame($text, $this->reload($node)->field_short->value);
  }

}
