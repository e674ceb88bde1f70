<?php

declare(strict_types=1);

namespace Unembed\Tests;

use Drupal\paragraphs\Entity\Paragraph;
use Unembed\Support\Picture;
use Unembed\Support\Servers;
use Unembed\Support\Skipped;
use Unembed\Support\TestCase;

/**
 * What a save could not extract, cron does.
 */
final class RetryTest extends TestCase {

  public function testCronTriesUntilTheServiceIsBack(): void {
    [$old, $picture] = [new Picture(1), new Picture(2)];
    $first = $this->article($old->embedded());
    $this->useService(Servers::freeUrl());
    $node = $this->edit($first, ['body' => self::text($picture->embedded(), 'basic_html')]);
    $this->article($picture->embedded())->delete();
    $before = $this->snapshot('~_value$~');
    $this->visit("/node/{$node->id()}");
    $this->cron();
    self::assertSame([$picture->embedded(), 2], [$this->reload($node)->body->value, $this->queued()]);

    $this->useService();
    $this->cron();
    self::assertSame([$picture->extracted(), $old->embedded()], [$this->revision($node)->body->value, $this->revision($first)->body->value]);
    self::assertSame([$before, 0, TRUE], [$this->snapshot('~_value$~'), $this->queued(), $picture->file()->isPermanent()]);
    $this->assertShows("/node/{$node->id()}", $picture);
  }

  public function testCronWritesTheUrlsOfTheSiteThatSaved(): void {
    $picture = new Picture(1);
    $this->useService(Servers::freeUrl());
    $create = "Drupal\\node\\Entity\\Node::create(['type' => 'page', 'title' => 'Blog', 'body' => ['value' => '{$picture->embedded()}', 'format' => 'full_html']])->save();";
    $this->drush(['php:eval', $create], url: $this->servers->siteInSubdirectory);
    $this->useService();
    $this->cron();

    self::assertSame([$picture->extracted('/blog')], \Drupal::database()->query('SELECT [body_value] FROM {node__body}')->fetchCol());
  }

  public function testRefusedTextIsNotQueued(): void {
    $this->useService();
    $this->article(str_repeat('<div>', 600) . (new Picture(1))->embedded());

    self::assertContains('answered 422', $this->log());
    self::assertSame(0, $this->queued());
  }

  public function testParagraphIsNamedByItsPageAndRetried(): void {
    $this->site->hasParagraphs() || throw new Skipped('The site lacks Paragraphs.');
    $picture = new Picture(1);
    $this->useService(Servers::freeUrl());
    $node = $this->article('Text', ['title' => 'Host', 'field_sections' => [Paragraph::create(['type' => 'text', 'field_text' => self::text($picture->embedded())])]]);
    self::assertContains('embedded in "Host" (paragraph', $this->log());
    self::assertContains("href=\"/node/{$node->id()}\"", $this->log());

    $this->visit("/node/{$node->id()}");
    $this->useService();
    $this->cron();
    $this->assertShows("/node/{$node->id()}", $picture);
  }

  /**
   * Counts the saves that wait for cron.
   */
  private function queued(): int {
    return \Drupal::queue('unembed_retry')->numberOfItems();
  }

}
