<?php

declare(strict_types=1);

namespace Unembed\Tests;

use Unembed\Support\Browser;
use Unembed\Support\Picture;
use Unembed\Support\TestCase;

/**
 * In Chromium, every image has the same box before and after.
 */
final class LayoutTest extends TestCase {

  private const SIZINGS = [
    'none' => '',
    'width' => 'width="200"',
    'height' => 'height="100"',
    'both' => 'width="200" height="50"',
    'percent' => 'width="50%"',
    'empty' => 'width="" height="100"',
    'style width' => 'style="width:200px"',
    'style height' => 'style="height:100px"',
    'style both' => 'style="width:200px;height:50px"',
    'style percent' => 'style="width:30%"',
    'max width' => 'style="max-width:120px"',
    'max height' => 'style="max-height:60px"',
    'min height' => 'style="min-height:300px"',
    'ratio' => 'style="width:90px;aspect-ratio:1"',
    'mixed' => 'width="200" style="height:auto"',
    'class' => 'class="thumbnail"',
    'aligned' => 'width="80" data-align="right"',
    'captioned' => 'height="70" data-caption="Caption"',
  ];

  public function testOlivero(): void {
    $this->assertBoxesStay('olivero');
  }

  public function testStark(): void {
    $this->assertBoxesStay('stark');
  }

  public function testOtherUploadsStillGetTheirDimensions(): void {
    $this->useService();
    $picture = new Picture(1);
    $this->article($picture->embedded());
    $upload = $picture->file()->createDuplicate();
    $upload->save();
    $node = $this->article("<img src=\"/x.png\" data-entity-type=\"file\" data-entity-uuid=\"{$upload->uuid()}\">{$picture->extracted()}");

    self::assertSame(1, substr_count($this->visit("/node/{$node->id()}"), 'width="8" height="8"'));
  }

  /**
   * Compares a page that is saved, and one that is migrated, with the original.
   */
  private function assertBoxesStay(string $theme): void {
    $this->configure('system.theme', ['default' => $theme]);
    $picture = new Picture(1, side: 380, height: 250);
    $images = array_map(static fn (string $name, string $sizing): string => "<p><img alt=\"$name\" $sizing src=\"{$picture->uri()}\"></p>", array_keys(self::SIZINGS), self::SIZINGS);
    $text = '<style>.thumbnail { height: 40px }</style>' . implode('', $images);
    $migrated = $this->article($text);
    $browser = new Browser($this->site, $this->folder);
    [$before] = $browser->boxes("/node/{$migrated->id()}");
    $this->migrate();
    $this->drush(['unembed:import', 'out']);
    $this->useService();
    $saved = $this->article($text);

    self::assertSame([array_keys(self::SIZINGS), '152x100 of 380x250'], [array_keys($before), $before['style height']]);
    self::assertSame(["editor node {$migrated->id()}" => 18, "editor node {$saved->id()}" => 18], $picture->usage());
    self::assertSame([$before, $before], $browser->boxes("/node/{$migrated->id()}", "/node/{$saved->id()}"));
  }

}
