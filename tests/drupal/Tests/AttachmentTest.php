<?php

declare(strict_types=1);

namespace Unembed\Tests;

use Drupal\file\Entity\File;
use Unembed\Support\Picture;
use Unembed\Support\TestCase;

/**
 * Attachments become files only where the settings allow their kind.
 */
final class AttachmentTest extends TestCase {

  private const PDF = "%PDF-1.4\n1 0 obj\n<</Type/Catalog>>\nendobj\ntrailer\n<</Root 1 0 R>>\nstartxref\n9\n%%EOF\n";

  private const WAV = "RIFF\x26\0\0\0WAVEfmt \x10\0\0\0\1\0\1\0\x40\x1F\0\0\x40\x1F\0\0\1\0\x08\0data\2\0\0\0\x80\x80";

  public function testSaveTakesOnlyTheAllowedKinds(): void {
    $this->useService();
    $this->article(self::mixedText());
    self::assertSame(['image/png'], $this->mediaTypes());

    $this->useService(settings: ['attachments' => ['documents']]);
    $node = $this->article(self::mixedText());
    self::assertSame([['application/pdf', 'image/png'], ''], [$this->mediaTypes(), $this->log()]);
    self::assertSame(self::PDF, $this->visit($this->linkIn($node->body->value)));
  }

  public function testServiceThatExtractsEverythingIsAskedForImagesOnly(): void {
    $this->useService("{$this->servers->faulty}/relay-all-types");
    $this->article(self::mixedText());

    self::assertSame([['image/png'], ''], [$this->mediaTypes(), $this->log()]);
  }

  public function testImportIsRefusedUntilTheKindsAreAllowed(): void {
    $node = $this->article(self::mixedText());
    $this->migrate('--types', 'all');
    $this->useService('', ['attachments' => ['documents']]);

    self::assertContains('is an attachment, and this site takes no media', $this->drush(['unembed:import', 'out'], 1));
    self::assertSame([[], self::mixedText()], [$this->mediaTypes(), $this->reload($node)->body->value]);
    $this->useService('', ['attachments' => ['documents', 'media']]);
    $this->drush(['unembed:import', 'out']);
    $this->cron();
    self::assertSame(['application/pdf', 'audio/wav', 'image/png'], $this->mediaTypes());
  }

  public function testOneCommandMovesADocumentThatStandsAlone(): void {
    $node = $this->article(strstr(self::mixedText(), '<audio', TRUE));
    $before = $this->snapshot();
    $this->useService('', ['attachments' => ['documents'], 'scheme' => 'private']);
    $this->drush(['unembed:migrate', '--dir=runs', "--executable={$this->servers->tool}"]);
    $link = $this->linkIn($this->reload($node)->body->value);

    self::assertSame(self::PDF, $this->visit($link));
    [$run] = glob("$this->folder/runs/*");
    $this->drush(['unembed:rollback', "$run/site.jsonl", "$run/out"]);
    self::assertSame([$before, 403], [$this->snapshot(), $this->statusOf($link)]);
  }

  /**
   * Gives a text with a document, a recording and a picture.
   */
  private static function mixedText(): string {
    [$pdf, $wav] = [base64_encode(self::PDF), base64_encode(self::WAV)];
    return "<a download=\"rota.pdf\" href=\"data:application/pdf;base64,$pdf\">Rota</a><audio src=\"data:audio/wav;base64,$wav\"></audio>" . (new Picture(1))->embedded();
  }

  /**
   * Gives the URL of the link in a text.
   */
  private function linkIn(string $text): string {
    self::assertSame(1, preg_match('~href="(/[^"]+\.pdf)"~', $text, $match));
    return $match[1];
  }

  /**
   * Lists the media types of the site's files, in order.
   */
  private function mediaTypes(): array {
    $types = array_map(static fn (File $file): string => $file->getMimeType(), File::loadMultiple());
    sort($types);
    return $types;
  }

}
