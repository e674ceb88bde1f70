<?php

declare(strict_types=1);

namespace Drupal\unembed\Files;

use Drupal\Core\Database\Connection;
use Drupal\Core\Database\Query\SelectInterface;
use Drupal\Core\Entity\EntityTypeManagerInterface;
use Drupal\Core\File\FileSystemInterface;
use Drupal\file\FileInterface;
use Drupal\unembed\UnembedException;

/**
 * The extracted files of this site: their bytes and entities.
 */
final class InlineFiles {

  public const DIRECTORY = 'inline-images';

  public function __construct(
    private readonly Connection $database,
    private readonly EntityTypeManagerInterface $entityTypes,
    private readonly FileSystemInterface $fileSystem,
    private readonly FileRules $rules,
  ) {}

  /**
   * Gives the URI of a file's bytes.
   */
  public static function uri(string $scheme, FileName|string $name): string {
    return "$scheme://" . self::DIRECTORY . "/$name";
  }

  /**
   * Makes sure that the site has a file's bytes and an entity for it.
   *
   * One picture is one file. While content uses it, it stays where it is.
   *
   * @param \Drupal\unembed\Files\FileRecord $record
   *   The file.
   * @param string $source
   *   The path of its bytes. Read only if the site lacks them.
   * @param \Drupal\unembed\Files\Placement $placement
   *   Where it goes.
   * @param bool $permanent
   *   FALSE lets cron delete a new file, unless a use of it is recorded.
   *
   * @throws \Drupal\unembed\UnembedException
   */
  public function install(FileRecord $record, string $source, Placement $placement, bool $permanent): void {
    $name = $record->name;
    $this->rules->check($name);
    $oldUri = self::uri($this->schemeOf($name) ?? $placement->scheme, $name);
    $uri = self::uri($this->schemeInUse($name) ?? $placement->scheme, $name);
    if (!$record->describes($uri)) {
      $this->copy($record, $record->describes($oldUri) ? $oldUri : $source, $uri);
    }

    $file = $this->load($name->uuid) ?? $this->entityTypes->getStorage('file')->create([
      'uuid' => $name->uuid,
      'uid' => $placement->ownerId,
      'filename' => (string) $name,
      'uri' => $uri,
      'filemime' => $name->mediaType(),
    ]);
    if ($uri !== $oldUri) {
      // First, so that no crash leaves a public copy that nothing knows of.
      @unlink($oldUri);
      $file->setFileUri($uri);
    }
    if ($file->isNew() || $file->isTemporary() || $uri !== $oldUri) {
      $file->set('status', $permanent || $file->isPermanent())->save();
    }
  }

  /**
   * Whether the site has a file's entity and its bytes.
   */
  public function has(FileName $name): bool {
    $scheme = $this->schemeOf($name);
    return $scheme !== NULL && is_file(self::uri($scheme, $name));
  }

  /**
   * Gives the scheme of a file, if the site has an entity for it.
   */
  public function schemeOf(FileName $name): ?string {
    return $this->scheme($name, $this->database->select('file_managed', 'f'));
  }

  /**
   * Gives the scheme of a file, if anything is recorded as using it.
   */
  public function schemeInUse(FileName $name): ?string {
    $query = $this->database->select('file_managed', 'f');
    $query->join('file_usage', 'u', '[u].[fid] = [f].[fid]');
    return $this->scheme($name, $query);
  }

  /**
   * Loads the file entity with this UUID, if there is one.
   */
  public function load(string $uuid): ?FileInterface {
    // An entity query would compare without case, and so not use the index.
    return $this->loadAll($this->select()->condition('f.uuid', $uuid))[$uuid] ?? NULL;
  }

  /**
   * Loads the extracted files that an entity is recorded as using.
   *
   * @return array<string, \Drupal\file\FileInterface>
   *   The files, by UUID.
   */
  public function usedBy(string $entityType, string $id): array {
    return $this->loadAll($this->selectUsed()->condition('u.type', $entityType)->condition('u.id', $id));
  }

  /**
   * Whether anything is recorded as using an extracted file.
   */
  public function areAnyUsed(): bool {
    return $this->selectUsed()->range(0, 1)->execute()->fetchField() !== FALSE;
  }

  /**
   * Reads how often an entity is recorded as using a file.
   *
   * Core lists only all of a file's usage, which for a logo is the whole site.
   *
   * @return array<string, int>
   *   The counts, by module.
   */
  public function usageOf(FileInterface $file, string $entityType, string $id): array {
    $query = $this->database->select('file_usage', 'u')->fields('u', ['module', 'count']);
    $query->condition('fid', $file->id())->condition('type', $entityType)->condition('id', $id);
    return array_map(intval(...), $query->execute()->fetchAllKeyed());
  }

  /**
   * Copies checked bytes into place, so that no reader sees half a file.
   */
  private function copy(FileRecord $record, string $source, string $uri): void {
    if (!$record->describes($source)) {
      throw new UnembedException("The file $record->name is missing, or does not have the SHA-256 of its record.");
    }
    $directory = $this->fileSystem->dirname($uri);
    $partial = "$directory/." . bin2hex(random_bytes(8)) . '.partial';
    $copied = $this->fileSystem->prepareDirectory($directory, FileSystemInterface::CREATE_DIRECTORY | FileSystemInterface::MODIFY_PERMISSIONS)
      && @copy($source, $partial)
      && $record->describes($partial)
      && @rename($partial, $uri);
    if (!$copied) {
      @unlink($partial);
      throw new UnembedException("The file $record->name could not be written to $directory. Check its permissions and free space.");
    }
    $this->fileSystem->chmod($uri);
  }

  /**
   * Reads the scheme of a file with a query of its table.
   */
  private function scheme(FileName $name, SelectInterface $query): ?string {
    $uri = $query->fields('f', ['uri'])->condition('f.uuid', $name->uuid)->range(0, 1)->execute()->fetchField();
    return strstr((string) $uri, '://', TRUE) ?: NULL;
  }

  /**
   * Starts a query for file IDs.
   */
  private function select(): SelectInterface {
    return $this->database->select('file_managed', 'f')->fields('f', ['fid']);
  }

  /**
   * Starts a query for the IDs of extracted files, joined with their usage.
   */
  private function selectUsed(): SelectInterface {
    $query = $this->select()->condition('f.uuid', FileName::LIKE, 'LIKE')->condition('f.uri', self::uri('%', '%'), 'LIKE');
    $query->join('file_usage', 'u', '[u].[fid] = [f].[fid]');
    return $query;
  }

  /**
   * Loads the files that a query finds.
   *
   * @return array<string, \Drupal\file\FileInterface>
   *   The files, by UUID.
   */
  private function loadAll(SelectInterface $query): array {
    $files = [];
    foreach ($this->entityTypes->getStorage('file')->loadMultiple($query->execute()->fetchCol()) as $file) {
      $files[$file->uuid()] = $file;
    }
    return $files;
  }

}
