<?php

declare(strict_types=1);

namespace Drupal\unembed\Content;

use Drupal\Core\Entity\EntityTypeManagerInterface;
use Drupal\unembed\Text\CellAddress;

/**
 * Looks up the content that cells belong to, holding one item at a time.
 */
final class Items {

  /**
   * The item that was last asked for.
   */
  private ?Item $last = NULL;

  public function __construct(
    private readonly EntityTypeManagerInterface $entityTypes,
    private readonly EntityCaches $caches,
  ) {}

  /**
   * Gives the item of a cell, unless it has been deleted.
   */
  public function at(CellAddress $address): ?Item {
    return $this->load($address->column->entityType, $address->entityId);
  }

  /**
   * Gives the item of an entity, unless it has been deleted.
   */
  public function load(string $type, string $id): ?Item {
    if ($this->last?->entity->getEntityTypeId() !== $type || (string) $this->last->entity->id() !== $id) {
      $this->last = NULL;
      $entity = $this->entityTypes->hasDefinition($type) ? $this->entityTypes->getStorage($type)->load($id) : NULL;
      if ($entity !== NULL) {
        $this->last = Item::of($entity);
        // Loading has put one more copy of every payload into the database.
        $this->entityTypes->getStorage($type)->resetCache([$id]);
        $this->caches->releaseMemory();
      }
    }
    return $this->last;
  }

  /**
   * Whether a cell's item is published, and its revision and translation too.
   */
  public function isPublished(CellAddress $address): bool {
    if (!$this->at($address)?->isPublished()) {
      return FALSE;
    }
    $type = $this->entityTypes->getDefinition($address->column->entityType);
    if (!$type->hasKey('published')) {
      return TRUE;
    }
    $drafts = $this->entityTypes->getStorage($type->id())->getQuery()->accessCheck(FALSE)->condition($type->getKey('id'), $address->entityId);
    $isDraft = $drafts->orConditionGroup()->condition($type->getKey('published'), 0, '=', $address->langcode);
    if ($address->revisionId !== NULL) {
      $drafts->allRevisions()->condition($type->getKey('revision'), $address->revisionId);
      $isDraft->condition($type->getRevisionMetadataKey('revision_default'), 0);
    }
    return $drafts->condition($isDraft)->range(0, 1)->execute() === [];
  }

}
