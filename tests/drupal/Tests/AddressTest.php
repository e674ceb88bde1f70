<?php

declare(strict_types=1);

namespace Unembed\Tests;

use Unembed\Support\Picture;
use Unembed\Support\Site;
use Unembed\Support\TestCase;

/**
 * A site in a subdirectory, and a --uri that is forgotten or wrong.
 */
final class AddressTest extends TestCase {

  public function testSecondImportCorrectsTheUrls(): void {
    $picture = new Picture(1);
    $text = static fn (string $image, string $url): string => "$image<p style=\"background:url(&quot;$url&quot;)\"><img srcset=\"/a.png 1x,$url 2x\">";
    $first = $this->article($text($picture->embedded(), $picture->uri()));
    $this->migrate();
    self::assertContains("Drush does not know the site's address", $this->drush(['unembed:import', 'out'], url: Site::NO_URI));
    $node = $this->edit($first, ['title' => 'Second']);

    self::assertContains('Cells: 3 written.', $this->drush(['unembed:import', 'out'], url: $this->servers->siteInSubdirectory));
    $right = $text($picture->extracted('/blog'), $picture->url('/blog'));
    self::assertSame([$right, $right], [$this->revision($first)->body->value, $this->reload($node)->body->value]);

    self::assertContains('Cells: 2 already as wanted.', $this->drush(['unembed:import', 'out'], url: Site::NO_URI));
    self::assertSame($right, $this->reload($node)->body->value);
    self::assertContains('Cells: 3 written.', $this->drush(['unembed:rollback', 'site.jsonl', 'out'], url: Site::NO_URI));
    self::assertSame($text($picture->embedded(), $picture->uri()), $this->reload($node)->body->value);
  }

  public function testWrongAddressStopsBeforeAnythingIsWritten(): void {
    $picture = new Picture(1);
    $this->article($picture->embedded());
    $this->migrate();
    $before = $this->snapshot();
    $withoutSubdirectory = dirname($this->servers->siteInSubdirectory);

    self::assertContains("There is no Drupal site at $withoutSubdirectory", $this->drush(['unembed:import', 'out'], 1, $withoutSubdirectory));
    self::assertSame([$before, NULL], [$this->snapshot(), $picture->file()]);
    self::assertContains('Cells: 2 written.', $this->drush(['unembed:import', 'out', '--skip-url-check'], url: $withoutSubdirectory));
  }

}
