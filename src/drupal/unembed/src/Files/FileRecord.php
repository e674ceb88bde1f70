<?php

declare(strict_types=1);

namespace Drupal\unembed\Files;

use Drupal\unembed\UnembedException;

/**
 * What is taken from a file record. Its uri and media type are not trusted.
 */
final class FileRecord implements \JsonSerializable {

  private const FORMAT_VERSION = 1;

  private function __construct(
    public readonly FileName $name,
    public readonly string $sha256,
    public readonly string $baseUrl,
  ) {}

  /**
   * Checks a record from the service's answer or from files.jsonl.
   *
   * @throws \Drupal\unembed\UnembedException
   */
  public static function fromJson(mixed $json): self {
    if (!is_array($json) || !is_string($json['filename'] ?? NULL) || !is_string($json['sha256'] ?? NULL) || !is_string($json['url'] ?? NULL)) {
      throw new UnembedException('A file record lacks its filename, sha256 or url.');
    }
    if (($json['formatVersion'] ?? NULL) !== self::FORMAT_VERSION) {
      throw new UnembedException('A file record has a format version that this module cannot read. Update the module.');
    }
    ['filename' => $filename, 'sha256' => $sha256, 'url' => $url] = $json;
    $name = FileName::tryFrom($filename) ?? throw new UnembedException('A file record has a filename that is not a UUID with the extension of an image or attachment.');
    return str_ends_with($url, $filename)
      ? self::of($name, $sha256, substr($url, 0, -strlen($filename)))
      : throw new UnembedException("The record of $name has a url that belongs to another file.");
  }

  /**
   * Makes a record, if the name follows from the hash.
   *
   * @throws \Drupal\unembed\UnembedException
   */
  public static function of(FileName $name, string $sha256, string $baseUrl): self {
    return preg_match('~\A[0-9a-f]{64}\z~', $sha256) === 1 && $name->follows($sha256)
      ? new self($name, $sha256, $baseUrl)
      : throw new UnembedException("$name has a sha256 that belongs to another file.");
  }

  /**
   * {@inheritdoc}
   */
  public function jsonSerialize(): array {
    return ['formatVersion' => self::FORMAT_VERSION, 'filename' => "$this->name", 'sha256' => $this->sha256, 'url' => $this->baseUrl . $this->name];
  }

  /**
   * Whether the file at a path or URI has this record's content.
   */
  public function describes(string $path): bool {
    return is_file($path) && @hash_file('sha256', $path) === $this->sha256;
  }

}
