<?php

declare(strict_types=1);

namespace Drupal\unembed\Files;

use Drupal\Core\File\FileUrlGeneratorInterface;
use Drupal\unembed\UnembedException;

/**
 * The URLs by which this site's content refers to extracted files.
 */
final class FileUrls {

  /**
   * The site's base path, where the current request may not know it.
   */
  private ?string $basePath = NULL;

  public function __construct(
    private readonly InlineFiles $files,
    private readonly FileUrlGeneratorInterface $generator,
  ) {}

  /**
   * Hashes a text so that it does not matter where its files are served from.
   */
  public static function fingerprint(string $text): string {
    $folder = '~(?<![^\s"\'(),;<=>])[^\s"\'(),;<=>]{0,500}/' . InlineFiles::DIRECTORY . '/(?=' . FileName::UUID . ')~';
    return hash('sha256', preg_replace($folder, "\0", $text) ?? $text);
  }

  /**
   * Does some work with the URLs of the site at another base path.
   */
  public function under(string $basePath, callable $work): mixed {
    $this->basePath = $basePath;
    try {
      return $work();
    }
    finally {
      $this->basePath = NULL;
    }
  }

  /**
   * Gives a file's URL.
   */
  public function of(FileName $name): string {
    return $this->generate(InlineFiles::uri($this->files->schemeOf($name) ?? 'public', $name));
  }

  /**
   * Gives what stands before the names of the files in a scheme.
   */
  public function base(string $scheme): string {
    return rtrim($this->generate(InlineFiles::uri($scheme, '')), '/') . '/';
  }

  /**
   * Gives the URLs of the files that a text names.
   *
   * @return array<string, string>
   *   The URLs, by file name.
   */
  public function in(string $text): array {
    $urls = [];
    foreach (FileName::allIn($text) as $name) {
      $urls["$name"] ??= $this->of($name);
    }
    return $urls;
  }

  /**
   * Replaces the URLs that Unembed wrote with this site's.
   *
   * @param string $html
   *   Rewritten content.
   * @param list<string> $baseUrls
   *   What Unembed put before the files' names.
   */
  public function localize(string $html, array $baseUrls): string {
    if ($baseUrls === []) {
      return $html;
    }
    $bases = implode('|', array_map(static fn (string $base): string => preg_quote($base, '#'), $baseUrls));
    // A base such as /files/ must not match in the middle of a longer URL.
    $pattern = '#(?<![\w/.~%:@+!$?-])(?:' . $bases . ')(' . FileName::pattern() . ')#';
    return preg_replace_callback($pattern, fn (array $match): string => $this->of(FileName::tryFrom($match[1])), $html)
      ?? throw new UnembedException('The URLs could not be rewritten: ' . preg_last_error_msg() . '.');
  }

  /**
   * Whether replacing one text with another would leave an image without bytes.
   */
  public function wouldBreak(string $before, string $after): bool {
    foreach ($this->in($after) as $name => $url) {
      $isLocal = str_contains($after, $url);
      $isNew = !str_contains($before, $isLocal ? $url : $name);
      if ($isNew && !($isLocal && $this->files->has(FileName::tryFrom($name)))) {
        return TRUE;
      }
    }
    return FALSE;
  }

  /**
   * Gives the URL of a URI.
   */
  private function generate(string $uri): string {
    $url = $this->generator->generateString($uri);
    if ($this->basePath !== NULL && str_starts_with($url, base_path()) && !str_starts_with($url, '//')) {
      $url = $this->basePath . substr($url, strlen(base_path()));
    }
    // These are legal in a URL, but would end it in CSS, srcset or quotes.
    return strtr($url, ["'" => '%27', '(' => '%28', ')' => '%29', ',' => '%2C', ' ' => '%20']);
  }

}
