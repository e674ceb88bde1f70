<?php

declare(strict_types=1);

namespace Drupal\unembed\Text;

/**
 * Spots what looks like an embedded file. Only Unembed can tell for certain.
 */
final class Payloads {

  /**
   * SQL LIKE patterns, one of which matches wherever PATTERN does.
   */
  public const LIKE = ['%base64%', '%data:image%'];

  /**
   * The start of a payload, in the spellings that Unembed reads.
   */
  private const PATTERN = '~
    data:image[\\\\/&]
    # A filter has removed or renamed "data:", or it is written with entities.
    | image[\\\\/&] [^,"<>]{1,80}? ;\s*base64\s*[,&]
    | data: [^,"<>]{0,200}? ;\s*base64\s*[,&]
    | ;\s*base64\s*,
  ~ix';

  /**
   * Whether a text seems to hold a payload of one of these kinds.
   *
   * @param string $text
   *   The text.
   * @param list<\Drupal\unembed\Text\Kind> $kinds
   *   The kinds.
   */
  public static function areIn(string $text, array $kinds): bool {
    foreach (self::in($text) as $kind => $size) {
      if (in_array($kind, $kinds, TRUE)) {
        return TRUE;
      }
    }
    return FALSE;
  }

  /**
   * Walks the payloads of a text.
   *
   * @return \Generator<\Drupal\unembed\Text\Kind, int>
   *   The kind of each, and about how many bytes of the text it takes up.
   */
  public static function in(string $text): \Generator {
    $end = 0;
    while (preg_match(self::PATTERN, $text, $match, PREG_OFFSET_CAPTURE, $end) === 1) {
      $start = $match[0][1];
      $label = substr($text, $start, strcspn($text, ',"<>', $start, 300));
      $body = min($start + strlen($label) + 1, strlen($text));
      $end = $body + strcspn($text, ',"\'<>)', $body);
      $firstBytes = (string) base64_decode(rawurldecode(substr($text, $body, min(48, $end - $body))));
      yield Kind::ofBytes($firstBytes) ?? Kind::ofMediaType($label) => $end - $start;
    }
  }

  /**
   * Walks every way to read each payload of a text.
   *
   * Most readings are wrong. A file record's hash picks out the right one.
   *
   * @return \Generator<string>
   *   The bytes of each reading.
   */
  public static function readings(string $html): \Generator {
    $end = 0;
    while (preg_match('~(?:base64\s*|data:image[^,"<>]{1,80}?)(?:,|&comma;|&#0*44;|&#x0*2c;)~i', $html, $match, PREG_OFFSET_CAPTURE, $end) === 1) {
      $end = $match[0][1] + strlen($match[0][0]);
      if (stripos($match[0][0], 'base64') === FALSE) {
        yield from self::percentReadings($html, $end);
        continue;
      }
      $spelled = self::unescape(substr($html, $end, strcspn($html, ',"\'<>)', $end)));
      $base64 = rawurldecode(str_replace('\\/', '/', $spelled));
      $base64 = preg_match('~[^A-Za-z0-9+/\s]~', $base64, $stop, PREG_OFFSET_CAPTURE) === 1 ? substr($base64, 0, $stop[0][1]) : $base64;
      yield (string) base64_decode($base64);
      if (str_contains($base64, ' ')) {
        // A space can also be a "+" that a form post damaged, or end a URL.
        yield (string) base64_decode(strtr($base64, ' ', '+'));
        yield (string) base64_decode((string) strtok($base64, ' '));
      }
    }
  }

  /**
   * Reads a payload that is not base64 up to each character that may end it.
   *
   * @return \Generator<string>
   *   The bytes of each reading.
   */
  private static function percentReadings(string $html, int $start): \Generator {
    foreach (['"', "'", ')', '&', " \t\r\n>"] as $ends) {
      yield rawurldecode(self::unescape(substr($html, $start, strcspn($html, $ends, $start))));
    }
  }

  /**
   * Resolves character references.
   */
  private static function unescape(string $html): string {
    // PHP leaves a reference to a carriage return, as it is a parse error.
    return html_entity_decode(str_ireplace(['&#13;', '&#xD;'], "\r", $html), ENT_QUOTES | ENT_HTML5);
  }

}
