<?php

declare(strict_types=1);

namespace Drupal\unembed\Text;

/**
 * Checks that a rewritten text is its original, but for the images.
 *
 * An export that was saved in another encoding still migrates without a fault.
 * Importing that would damage the text, and no rollback could mend it.
 */
final class Rewrite {

  private const ENTITY_ATTRIBUTE = '\s?data-entity-(?:uuid|type)(?:\s*=\s*(?:"[^"]*"|\'[^\']*\'|[^\s>]*))?';

  /**
   * Whether all the text around the files is in the original, and in order.
   *
   * @param string $before
   *   The original.
   * @param string $after
   *   What a migration with no policy made of it.
   * @param array<string> $urls
   *   The URLs of the files in that.
   */
  public static function keepsText(string $before, string $after, array $urls): bool {
    $pieces = preg_split('~\0|' . self::ENTITY_ATTRIBUTE . '~i', strtr($after, array_fill_keys($urls, "\0")));
    if (count($pieces) === 1) {
      return $before === $after;
    }
    // Only the payload of an SVG can hold a tag.
    if (preg_grep('~\.svg\b~', $urls) === [] && substr_count($before, '<') !== substr_count($after, '<')) {
      return FALSE;
    }

    [$first, $last] = [array_shift($pieces), array_pop($pieces)];
    $offset = strlen($first);
    foreach ($pieces as $piece) {
      $start = strpos($before, $piece, $offset);
      if ($start === FALSE) {
        return FALSE;
      }
      $offset = $start + strlen($piece);
    }
    return str_starts_with($before, $first) && str_ends_with($before, $last) && $offset + strlen($last) <= strlen($before);
  }

}
