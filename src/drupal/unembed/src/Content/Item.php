<?php

declare(strict_types=1);

namespace Drupal\unembed\Content;

use Drupal\Component\Plugin\Exception\PluginNotFoundException;
use Drupal\Core\Entity\EntityInterface;
use Drupal\Core\Entity\EntityPublishedInterface;
use Drupal\Core\Session\AnonymousUserSession;
use Drupal\Core\Url;
use Drupal\user\EntityOwnerInterface;

/**
 * Content as people know it. For a paragraph, that is the page it is on.
 */
final class Item implements \Stringable {

  private const MAX_DEPTH = 20;

  /**
   * Makes an item.
   *
   * @param \Drupal\Core\Entity\EntityInterface $entity
   *   The entity that has the text.
   * @param \Drupal\Core\Entity\EntityInterface $host
   *   The outermost entity that it is part of, or else the same one.
   */
  private function __construct(
    public readonly EntityInterface $entity,
    public readonly EntityInterface $host,
  ) {}

  /**
   * Finds the item that an entity is, or is part of.
   */
  public static function of(EntityInterface $entity): self {
    $host = $entity;
    for ($depth = 0; $depth < self::MAX_DEPTH && ($parent = self::parentOf($host)) !== NULL; $depth++) {
      $host = $parent;
    }
    return new self($entity, $host);
  }

  /**
   * Gives the title.
   */
  public function title(): string {
    return (string) $this->host->label() ?: "{$this->host->getEntityTypeId()} {$this->host->id()}";
  }

  /**
   * Gives the page that shows or edits it, if there is one.
   */
  public function url(): ?Url {
    $pages = array_filter(['canonical', 'edit-form'], $this->host->hasLinkTemplate(...));
    try {
      $url = $pages === [] ? NULL : $this->host->toUrl(reset($pages));
      $url?->toString(TRUE);
      return $url;
    }
    catch (\Exception) {
      // A link template without a route must not stop a save or an import.
      return NULL;
    }
  }

  /**
   * Gives the author's ID, if it has an author.
   */
  public function ownerId(): ?int {
    return $this->host instanceof EntityOwnerInterface ? (int) $this->host->getOwnerId() : NULL;
  }

  /**
   * Whether it is published, or of a type that knows no other state.
   */
  public function isPublished(): bool {
    return !$this->host instanceof EntityPublishedInterface || $this->host->isPublished();
  }

  /**
   * Whether a visitor who is not logged in can view it.
   */
  public function isOpenToVisitors(): bool {
    return $this->host->access('view', new AnonymousUserSession());
  }

  /**
   * Names it for a terminal, by title and link.
   */
  public function __toString(): string {
    // Drush calls the host "default" when it is not told the site's address.
    $link = preg_replace('~^http://default(?=/)~', '', (string) $this->url()?->setAbsolute()->toString());
    return rtrim('"' . preg_replace('~\p{Cc}+~u', ' ', mb_scrub($this->title())) . "\" $link");
  }

  /**
   * Gives the entity that a paragraph is part of.
   */
  private static function parentOf(EntityInterface $entity): ?EntityInterface {
    try {
      return method_exists($entity, 'getParentEntity') && $entity->getEntityType()->get('entity_revision_parent_id_field') ? $entity->getParentEntity() : NULL;
    }
    catch (PluginNotFoundException) {
      return NULL;
    }
  }

}
