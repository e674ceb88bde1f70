<?php

declare(strict_types=1);

namespace Drupal\unembed\Hook;

use Drupal\Core\Entity\EntityInterface;
use Drupal\Core\Hook\Attribute\Hook;
use Drupal\unembed\Files\UsageCounter;
use Drupal\unembed\Service\EntityExtractor;

/**
 * Extracts embedded images on save, and keeps their files' usage true.
 *
 * Usage is counted after the editor module has had its say: modules of equal
 * weight run in alphabetical order.
 */
final class EntityHooks {

  public function __construct(
    private readonly EntityExtractor $extractor,
    private readonly UsageCounter $usage,
  ) {}

  /**
   * Implements hook_entity_presave().
   */
  #[Hook('entity_presave')]
  public function beforeSave(EntityInterface $entity): void {
    $this->extractor->extract($entity);
  }

  /**
   * Implements hook_entity_insert() and hook_entity_update().
   */
  #[Hook('entity_insert')]
  #[Hook('entity_update')]
  public function afterSave(EntityInterface $entity): void {
    $this->usage->track($entity);
    $this->extractor->followUp($entity);
  }

  /**
   * Implements hook_entity_revision_delete().
   */
  #[Hook('entity_revision_delete')]
  public function afterRevisionDelete(EntityInterface $entity): void {
    $this->usage->track($entity);
  }

  /**
   * Implements hook_entity_delete().
   */
  #[Hook('entity_delete')]
  public function afterDelete(EntityInterface $entity): void {
    $this->usage->forget($entity);
  }

}
