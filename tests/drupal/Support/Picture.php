<?php

declare(strict_types=1);

namespace Unembed\Support;

use Drupal\file\FileInterface;
use Random\Engine\Mt19937;
use Random\Randomizer;

/**
 * A PNG of seeded noise, and what Unembed should make of it.
 */
final class Picture {

  /**
   * The file's content.
   */
  public readonly string $bytes;

  /**
   * The UUID that follows from it.
   */
  public readonly string $uuid;

  /**
   * The file's name.
   */
  public readonly string $name;

  public function __construct(int $seed, int $side = 8, ?int $height = NULL) {
    $random = new Randomizer(new Mt19937($seed));
    $rows = array_map(static fn (): string => "\0" . $random->getBytes(3 * $side), range(1, $height ?? $side));
    $chunk = static fn (string $type, string $data): string => pack('N', strlen($data)) . $type . $data . pack('N', crc32($type . $data));
    $this->bytes = "\x89PNG\r\n\x1A\n"
      . $chunk('IHDR', pack('NNC5', $side, count($rows), 8, 2, 0, 0, 0))
      . $chunk('IDAT', gzcompress(implode('', $rows)))
      . $chunk('IEND', '');

    $id = substr(hash('sha256', $this->bytes, TRUE), 0, 16);
    $id[6] = chr(ord($id[6]) & 0x0F | 0x80);
    $id[8] = chr(ord($id[8]) & 0x3F | 0x80);
    $this->uuid = vsprintf('%s%s-%s-%s-%s-%s%s%s', str_split(bin2hex($id), 4));
    $this->name = "$this->uuid.png";
  }

  /**
   * Gives the data: URI.
   */
  public function uri(): string {
    return 'data:image/png;base64,' . base64_encode($this->bytes);
  }

  /**
   * Gives the URL on the site.
   */
  public function url(string $basePath = ''): string {
    return "$basePath/sites/default/files/inline-images/$this->name";
  }

  /**
   * Gives the URL on the site, where the file is private.
   */
  public function privateUrl(): string {
    return "/system/files/inline-images/$this->name";
  }

  /**
   * Gives an img element as an editor pastes it.
   */
  public function embedded(): string {
    return "<img alt=\"Café\" src=\"{$this->uri()}\">";
  }

  /**
   * Gives the same element after extraction.
   */
  public function extracted(string $basePath = ''): string {
    return "<img alt=\"Café\" src=\"{$this->url($basePath)}\" data-entity-uuid=\"$this->uuid\" data-entity-type=\"file\">";
  }

  /**
   * Loads the file entity, if there is one.
   */
  public function file(): ?FileInterface {
    return \Drupal::service('entity.repository')->loadEntityByUuid('file', $this->uuid);
  }

  /**
   * Lists the file's usage.
   *
   * @return array<string, int>
   *   The counts, under keys such as "editor node 1".
   */
  public function usage(): array {
    $counts = [];
    foreach (\Drupal::service('file.usage')->listUsage($this->file()) as $module => $types) {
      foreach ($types as $type => $ids) {
        foreach ($ids as $id => $count) {
          $counts["$module $type $id"] = (int) $count;
        }
      }
    }
    ksort($counts);
    return $counts;
  }

}
