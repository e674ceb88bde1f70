<?php

declare(strict_types=1);

namespace Drupal\unembed\Service;

use Drupal\Core\Entity\ContentEntityInterface;
use Drupal\Core\Entity\EntityInterface;
use Drupal\Core\Session\AccountInterface;
use Drupal\unembed\Text\TextColumns;
use Drupal\unembed\UnembedException;

/**
 * Turns the embedded images of an entity that is being saved into files.
 */
final class EntityExtractor {

  /**
   * Why images stayed in each entity, and whether a retry may help.
   *
   * These wait for the end of the save, as a new entity has no ID until then.
   *
   * @var array<string, array{string, bool}>
   */
  private array $faults = [];

  public function __construct(
    private readonly TextColumns $columns,
    private readonly ServiceClient $client,
    private readonly TextExtractor $extractor,
    private readonly Retries $retries,
    private readonly Warnings $warnings,
    private readonly AccountInterface $currentUser,
  ) {}

  /**
   * Rewrites an entity's text before it is saved. No failure stops the save.
   */
  public function extract(EntityInterface $entity): void {
    if (!$entity instanceof ContentEntityInterface || !$this->client->isConfigured()) {
      return;
    }
    unset($this->faults[self::keyOf($entity)]);
    try {
      $causes = $this->rewrite($entity);
      $fault = $causes === [] ? NULL : [implode(' ', $causes), FALSE];
    }
    catch (\Exception $exception) {
      $isRefusal = $exception instanceof UnembedException && $exception->getCode() === UnembedException::REFUSED;
      $fault = [UnembedException::causeOf($exception), !$isRefusal];
    }
    if ($fault !== NULL) {
      $this->faults[self::keyOf($entity)] = $fault;
    }
  }

  /**
   * After a save that left images, tells the editor and the log, and queues it.
   */
  public function followUp(EntityInterface $entity): void {
    [$cause, $willRetry] = $this->faults[self::keyOf($entity)] ?? [NULL, FALSE];
    if ($cause === NULL) {
      return;
    }
    unset($this->faults[self::keyOf($entity)]);
    if ($willRetry) {
      $this->retries->add($entity, (int) $this->currentUser->id());
    }
    $this->warnings->log($entity, $willRetry ? "$cause Cron will try again." : $cause);
    $this->warnings->tellEditor($willRetry);
  }

  /**
   * Rewrites an entity's text.
   *
   * @return list<string>
   *   Why anything stays embedded.
   */
  private function rewrite(ContentEntityInterface $entity): array {
    $items = $before = $formats = [];
    foreach ($this->columns->itemsOf($entity) as $name => [$item, $column]) {
      $text = (string) $item->{$column->property};
      if ($this->extractor->concerns($text, $item->format)) {
        [$items[$name], $before[$name], $formats[$name]] = [[$item, $column], $text, $item->format];
      }
    }
    if ($items === []) {
      return [];
    }

    [$after, $causes] = $this->extractor->extract($entity, $before, $formats, (int) $this->currentUser->id(), $this->client->deadline());
    $bystanders = self::unaffectedTranslations($entity);
    foreach ($items as $name => [$item, $column]) {
      if ($column->fits($after[$name])) {
        $item->set($column->property, $after[$name]);
      }
      else {
        $causes[] = "With URLs, $name would be longer than the field allows.";
      }
    }
    foreach ($bystanders as $translation) {
      $translation->setRevisionTranslationAffected(FALSE);
    }
    return $causes;
  }

  /**
   * Lists the other translations, which this save was not going to affect.
   *
   * Were they to count as edited, this revision would hide their own drafts.
   *
   * @return list<\Drupal\Core\Entity\ContentEntityInterface>
   *   The translations.
   */
  private static function unaffectedTranslations(ContentEntityInterface $entity): array {
    $type = $entity->getEntityType();
    if ($entity->isNew() || !$type->isRevisionable() || !$type->isTranslatable()) {
      return [];
    }
    $others = array_diff(array_keys($entity->getTranslationLanguages()), [$entity->language()->getId()]);
    return array_values(array_filter(array_map($entity->getTranslation(...), $others), static function (ContentEntityInterface $translation): bool {
      $flagCounts = !$translation->isNewRevision() || $translation->isRevisionTranslationAffectedEnforced();
      return !($flagCounts && $translation->isRevisionTranslationAffected()) && !$translation->hasTranslationChanges();
    }));
  }

  /**
   * Names an entity alike before and after its first save.
   */
  private static function keyOf(EntityInterface $entity): string {
    return $entity->getEntityTypeId() . '/' . ($entity->uuid() ?? spl_object_id($entity));
  }

}
