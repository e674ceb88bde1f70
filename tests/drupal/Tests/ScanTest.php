<?php

declare(strict_types=1);

namespace Unembed\Tests;

use Unembed\Support\Picture;
use Unembed\Support\TestCase;

/**
 * The scan accounts for every payload, and the database gives back their space.
 */
final class ScanTest extends TestCase {

  public function testWhatStaysIsCountedWithItsReason(): void {
    $picture = new Picture(1);
    $pdf = 'data:application/octet-stream;base64,' . base64_encode('%PDF-1.4' . str_repeat('x', 3000));
    $script = 'data:text/javascript;base64,' . base64_encode('alert(1)');
    $svg = 'data:image/svg+xml;base64,' . base64_encode('<svg xmlns="http://www.w3.org/2000/svg"/>');
    $this->article("{$picture->embedded()}<a href=\"$pdf\"><script src=\"$script\"></script><img src=\"$svg\">", ['field_plain' => $picture->uri()]);
    $this->article(self::text($picture->embedded(), 'plain_text'));
    $this->configure('views.view.frontpage', ['description' => $picture->embedded()]);
    \Drupal::keyValue('unembed_tests')->set('signature', "\0{$picture->embedded()}");
    $this->migrate();
    $this->drush(['unembed:import', 'out']);
    $rows = $this->drushJson(['unembed:scan']);
    \Drupal::keyValue('unembed_tests')->deleteAll();

    $found = array_map(static fn (array $row): string => "$row[entity_type] $row[field] $row[bytes] $row[reason]", $rows);
    $size = strlen($picture->uri());
    self::assertSameSet([
      'node body ' . 2 * strlen($pdf) . ' Attachments: allow documents in the settings',
      'node body ' . 2 * strlen($script) . ' Not a type that becomes a file',
      'node body ' . 2 * strlen($svg) . ' SVG: moves only with unembed migrate --svg',
      'node body ' . 2 * $size . ' Its text format shows HTML as plain text',
      'node field_plain ' . 2 * $size . ' Not formatted text',
      "config views.view.frontpage $size Configuration",
      "key_value value $size Not formatted text",
    ], $found);
  }

  public function testEmptySiteHasNothing(): void {
    self::assertContains('Nothing is embedded.', $this->drush(['unembed:scan']));
  }

  public function testCompactingGivesBackTheSpace(): void {
    $this->article((new Picture(1, side: 1000))->embedded());
    $this->migrate();
    $this->drush(['unembed:import', 'out']);
    $before = $this->snapshot();
    $size = self::databaseSize();
    $this->drush(['unembed:compact']);

    self::assertSame($before, $this->snapshot());
    self::assert(self::databaseSize() < $size - 6_000_000, "The database had $size bytes, and has " . self::databaseSize());
  }

  /**
   * Measures the database on disk.
   */
  private static function databaseSize(): int {
    $database = \Drupal::database();
    return (int) $database->query(match ($database->databaseType()) {
      'sqlite' => 'SELECT page_count * page_size FROM pragma_page_count(), pragma_page_size()',
      'pgsql' => 'SELECT pg_database_size(current_database())',
      'mysql' => 'SELECT SUM(file_size) FROM information_schema.innodb_sys_tablespaces',
    })->fetchField();
  }

}
