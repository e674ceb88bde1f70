<?php

declare(strict_types=1);

namespace Drupal\unembed\Service;

use Drupal\Core\Entity\EntityInterface;
use Drupal\Core\File\FileSystemInterface;
use Drupal\unembed\Content\Item;
use Drupal\unembed\Files\FileRules;
use Drupal\unembed\Files\FileUrls;
use Drupal\unembed\Files\InlineFiles;
use Drupal\unembed\Files\Placement;
use Drupal\unembed\Text\Payloads;
use Drupal\unembed\Text\TextFormats;
use Drupal\unembed\UnembedException;
use Symfony\Component\Filesystem\Filesystem;

/**
 * Has the service rewrite texts, and installs the files that they then name.
 */
final class TextExtractor {

  public function __construct(
    private readonly ServiceClient $client,
    private readonly TextFormats $formats,
    private readonly FileRules $rules,
    private readonly InlineFiles $files,
    private readonly FileUrls $urls,
    private readonly FileSystemInterface $fileSystem,
  ) {}

  /**
   * Whether a text has something that a save should extract.
   */
  public function concerns(string $text, ?string $format): bool {
    return Payloads::areIn($text, $this->rules->kinds()) && $this->formats->isExtractedOnSave($format);
  }

  /**
   * Rewrites texts. Their new files are temporary until a use is recorded.
   *
   * @param \Drupal\Core\Entity\EntityInterface $entity
   *   The entity that they belong to.
   * @param array<string, string> $before
   *   The texts, by name.
   * @param array<string, string|null> $formats
   *   Their formats, by the same names.
   * @param int $userId
   *   Who owns the files if the content has no author.
   * @param float $deadline
   *   When to give up.
   *
   * @return array{array<string, string>, list<string>}
   *   The texts with this site's URLs, and why anything stays embedded.
   *
   * @throws \Drupal\unembed\UnembedException
   */
  public function extract(EntityInterface $entity, array $before, array $formats, int $userId, float $deadline): array {
    $schemes = array_map($this->rules->schemeFor(...), $formats);
    $answer = $this->client->sanitize($entity->getEntityTypeId() . '/' . ($entity->uuid() ?? $entity->id() ?? 'new'), $before, $deadline);
    $this->install($answer, $before, $schemes, Item::of($entity)->ownerId() ?? $userId, $deadline);

    $after = [];
    $isAnyLeft = FALSE;
    foreach ($before as $name => $text) {
      $after[$name] = $this->urls->localize($answer->texts[$name], $answer->baseUrls());
      $isAnyLeft = $isAnyLeft || Payloads::areIn($after[$name], $this->rules->kinds());
      if ($this->urls->wouldBreak($text, $after[$name])) {
        throw new UnembedException('The answer refers to a file that it does not list.');
      }
    }
    return [$after, $isAnyLeft && $answer->findings !== [] ? ['The service found: ' . implode(', ', array_keys($answer->findings)) . '.'] : []];
  }

  /**
   * Installs an answer's files, once the bytes of all of them are at hand.
   */
  private function install(Answer $answer, array $before, array $schemes, int $ownerId, float $deadline): void {
    $folder = $this->fileSystem->getTempDirectory() . '/unembed-' . bin2hex(random_bytes(8));
    @mkdir($folder, 0700) || throw new UnembedException('The temporary folder is full or cannot be written to.');
    try {
      foreach ($answer->decodeFiles($before, $folder) as $record) {
        if (!$this->files->has($record->name)) {
          $this->client->download($record->name, "$folder/$record->name", $deadline);
        }
      }
      foreach ($answer->records as $record) {
        $users = array_filter($answer->texts, static fn (string $text): bool => str_contains($text, "$record->name"));
        $scheme = array_reduce(array_intersect_key($schemes, $users) ?: $schemes, FileRules::stricter(...), 'public');
        $this->files->install($record, "$folder/$record->name", new Placement($scheme, $ownerId), permanent: FALSE);
      }
    }
    finally {
      (new Filesystem())->remove($folder);
    }
  }

}
