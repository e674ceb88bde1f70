<?php

declare(strict_types=1);

namespace Drupal\unembed\Bulk;

use Drupal\unembed\UnembedException;

/**
 * Reads and writes JSON files. Of JSON Lines it holds one line at a time.
 */
final class JsonFiles {

  /**
   * Encodings by their byte-order mark. UTF-32LE's begins with UTF-16LE's.
   */
  private const ENCODINGS = [
    "\xEF\xBB\xBF" => 'UTF-8',
    "\xFF\xFE\0\0" => 'UTF-32LE',
    "\0\0\xFE\xFF" => 'UTF-32BE',
    "\xFF\xFE" => 'UTF-16LE',
    "\xFE\xFF" => 'UTF-16BE',
  ];

  /**
   * Reads a whole file.
   *
   * @throws \Drupal\unembed\UnembedException
   */
  public static function read(string $path): string {
    return (string) @stream_get_contents(self::open($path));
  }

  /**
   * Reads the lines of a file that are not blank.
   *
   * @return \Generator<int, string>
   *   The lines, by number.
   *
   * @throws \Drupal\unembed\UnembedException
   */
  public static function readLines(string $path): \Generator {
    $stream = self::open($path);
    for ($number = 1; ($line = @fgets($stream)) !== FALSE; $number++) {
      if (strspn($line, " \t\r\n") < strlen($line)) {
        yield $number => $line;
      }
    }
  }

  /**
   * Decodes what was read.
   *
   * @throws \Drupal\unembed\UnembedException
   */
  public static function decode(string $json): mixed {
    try {
      return json_decode($json, TRUE, flags: JSON_THROW_ON_ERROR);
    }
    catch (\JsonException) {
      $fault = mb_check_encoding($json, 'UTF-8') && !str_contains($json, "\0") ? 'one whole JSON value' : 'UTF-8';
      throw new UnembedException("It is not $fault. Use the file as it was written.");
    }
  }

  /**
   * Writes a JSON Lines file for its owner's eyes, and names it once whole.
   *
   * @param string $path
   *   The file's path.
   * @param iterable<mixed> $values
   *   One value for each line.
   *
   * @return int
   *   The number of lines.
   */
  public static function writeLines(string $path, iterable $values): int {
    $partial = "$path.partial";
    $failure = new UnembedException("$path cannot be written. Check its folder, permissions and free space.");
    self::makeFolder(dirname($path));
    @unlink($partial);
    // A chmod() would come too late for whoever had opened it by then.
    $mask = umask(0077);
    $stream = @fopen($partial, 'xb');
    umask($mask);
    $stream || throw $failure;
    try {
      $count = 0;
      foreach ($values as $value) {
        $line = json_encode($value, JSON_UNESCAPED_SLASHES | JSON_UNESCAPED_UNICODE | JSON_THROW_ON_ERROR) . "\n";
        $count += @fwrite($stream, $line) === strlen($line) ? 1 : throw $failure;
      }
      return fsync($stream) && fclose($stream) && @rename($partial, $path) ? $count : throw $failure;
    }
    finally {
      @unlink($partial);
    }
  }

  /**
   * Makes a folder that only its owner can enter, unless it exists.
   */
  public static function makeFolder(string $path): void {
    is_dir($path) || @mkdir($path, 0700, TRUE) || throw new UnembedException("$path cannot be written. Check its permissions, and that it is no file.");
  }

  /**
   * Opens a file as UTF-8, gzipped or not, and whatever its byte-order mark.
   *
   * @return resource
   *   A stream that stands at the first character.
   */
  private static function open(string $path) {
    $stream = (is_file($path) ? @gzopen($path, 'rb') : FALSE) ?: throw new UnembedException("$path cannot be read.");
    $start = (string) fread($stream, 4);
    rewind($stream);
    foreach (self::ENCODINGS as $mark => $encoding) {
      if (str_starts_with($start, $mark)) {
        fread($stream, strlen($mark));
        if ($encoding !== 'UTF-8' && !@stream_filter_append($stream, "convert.iconv.$encoding/UTF-8")) {
          throw new UnembedException("$path cannot be read as $encoding. Save it as UTF-8.");
        }
        break;
      }
    }
    return $stream;
  }

}
