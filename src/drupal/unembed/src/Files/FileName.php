<?php

declare(strict_types=1);

namespace Drupal\unembed\Files;

use Drupal\unembed\Text\Kind;

/**
 * The name of an extracted file: a UUID made from its bytes, and an extension.
 *
 * Nothing else can be one, so a name is safe in a path and in a URL.
 */
final class FileName implements \Stringable {

  /**
   * A regular expression for a version 8 UUID.
   */
  public const UUID = '[0-9a-f]{8}-[0-9a-f]{4}-8[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}';

  /**
   * An SQL LIKE pattern that matches every text with such a UUID in it.
   */
  public const LIKE = '%-8___-____-%';

  private const MEDIA_TYPES = [
    'png' => 'image/png',
    'jpg' => 'image/jpeg',
    'gif' => 'image/gif',
    'webp' => 'image/webp',
    'avif' => 'image/avif',
    'bmp' => 'image/bmp',
    'ico' => 'image/x-icon',
    'tiff' => 'image/tiff',
    'heic' => 'image/heic',
    'svg' => 'image/svg+xml',
    'pdf' => 'application/pdf',
    'rtf' => 'application/rtf',
    'doc' => 'application/msword',
    'xls' => 'application/vnd.ms-excel',
    'ppt' => 'application/vnd.ms-powerpoint',
    'docx' => 'application/vnd.openxmlformats-officedocument.wordprocessingml.document',
    'dotx' => 'application/vnd.openxmlformats-officedocument.wordprocessingml.template',
    'docm' => 'application/vnd.ms-word.document.macroEnabled.12',
    'xlsx' => 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
    'xltx' => 'application/vnd.openxmlformats-officedocument.spreadsheetml.template',
    'xlsm' => 'application/vnd.ms-excel.sheet.macroEnabled.12',
    'pptx' => 'application/vnd.openxmlformats-officedocument.presentationml.presentation',
    'ppsx' => 'application/vnd.openxmlformats-officedocument.presentationml.slideshow',
    'potx' => 'application/vnd.openxmlformats-officedocument.presentationml.template',
    'pptm' => 'application/vnd.ms-powerpoint.presentation.macroEnabled.12',
    'odt' => 'application/vnd.oasis.opendocument.text',
    'ods' => 'application/vnd.oasis.opendocument.spreadsheet',
    'odp' => 'application/vnd.oasis.opendocument.presentation',
    'odg' => 'application/vnd.oasis.opendocument.graphics',
    'epub' => 'application/epub+zip',
    'zip' => 'application/zip',
    'wmf' => 'image/wmf',
    'emf' => 'image/emf',
    'mp3' => 'audio/mpeg',
    'aac' => 'audio/aac',
    'm4a' => 'audio/mp4',
    'wav' => 'audio/wav',
    'flac' => 'audio/flac',
    'ogg' => 'audio/ogg',
    'ogv' => 'video/ogg',
    'mp4' => 'video/mp4',
    'mov' => 'video/quicktime',
    'webm' => 'video/webm',
    'mkv' => 'video/matroska',
    'avi' => 'video/x-msvideo',
    'woff' => 'font/woff',
    'woff2' => 'font/woff2',
    'ttf' => 'font/ttf',
    'otf' => 'font/otf',
    'ttc' => 'font/collection',
    'eot' => 'application/vnd.ms-fontobject',
  ];

  private function __construct(
    public readonly string $uuid,
    private readonly string $extension,
  ) {}

  /**
   * Gives a regular expression for a name, without delimiters or captures.
   */
  public static function pattern(): string {
    return self::UUID . '\.(?:' . implode('|', array_keys(self::MEDIA_TYPES)) . ')\b';
  }

  /**
   * Reads a name, or gives NULL if the text is anything else.
   */
  public static function tryFrom(string $text): ?self {
    return preg_match('~\A' . self::pattern() . '\z~', $text) === 1 ? new self(...explode('.', $text)) : NULL;
  }

  /**
   * Whether a text has the UUID of what may be an extracted file.
   */
  public static function isMentionedIn(string $text): bool {
    return preg_match('~' . self::UUID . '~', $text) === 1;
  }

  /**
   * Finds the names in a text.
   *
   * @return list<self>
   *   One for each mention.
   */
  public static function allIn(string $text): array {
    preg_match_all('~' . self::pattern() . '~', $text, $matches);
    return array_map(self::tryFrom(...), $matches[0]);
  }

  /**
   * Whether this is the name of content with the given hexadecimal SHA-256.
   */
  public function follows(string $sha256): bool {
    $digits = substr($sha256, 0, 32);
    $digits[12] = '8';
    $digits[16] = dechex(hexdec($digits[16]) & 0x3 | 0x8);
    return $digits === str_replace('-', '', $this->uuid);
  }

  /**
   * Gives the media type that goes with the extension.
   */
  public function mediaType(): string {
    return self::MEDIA_TYPES[$this->extension];
  }

  /**
   * Gives the kind of file.
   */
  public function kind(): Kind {
    return Kind::ofMediaType($this->mediaType());
  }

  /**
   * Gives the name.
   */
  public function __toString(): string {
    return "$this->uuid.$this->extension";
  }

}
