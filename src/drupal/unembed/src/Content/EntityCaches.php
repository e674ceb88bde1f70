<?php

declare(strict_types=1);

namespace Drupal\unembed\Content;

use Drupal\Core\Cache\CacheBackendInterface;
use Drupal\Core\Cache\CacheTagsChecksumInterface;
use Drupal\Core\Cache\CacheTagsInvalidatorInterface;
use Drupal\Core\Entity\EntityTypeManagerInterface;

/**
 * Does for the caches what a save would have done.
 */
final class EntityCaches {

  public function __construct(
    private readonly EntityTypeManagerInterface $entityTypes,
    private readonly CacheTagsInvalidatorInterface $invalidator,
    private readonly CacheTagsChecksumInterface $checksums,
    private readonly CacheBackendInterface $loadedEntities,
  ) {}

  /**
   * Drops an entity's cached values, and every page that shows them.
   */
  public function invalidate(string $entityType, string $id): void {
    $this->entityTypes->getStorage($entityType)->resetCache([$id]);
    $this->invalidator->invalidateTags(["$entityType:$id", ...$this->entityTypes->getDefinition($entityType)->getListCacheTags()]);
    $this->releaseMemory();
  }

  /**
   * Forgets the entities and tags that Drupal keeps until a process ends.
   */
  public function releaseMemory(): void {
    $this->loadedEntities->deleteAll();
    $this->checksums->reset();
  }

}
