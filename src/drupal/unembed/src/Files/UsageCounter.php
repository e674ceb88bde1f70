<?php

declare(strict_types=1);

namespace Drupal\unembed\Files;

use Drupal\Core\Entity\ContentEntityInterface;
use Drupal\Core\Entity\EntityInterface;
use Drupal\file\FileInterface;
use Drupal\file\FileUsage\FileUsageInterface;
use Drupal\unembed\Text\CellStore;
use Drupal\unembed\Text\Passage;
use Drupal\unembed\Text\TextColumns;

/**
 * Sets the usage of extracted files to what the database really holds.
 *
 * The editor module counts one use for each element with entity attributes in
 * each revision, but sees only one translation at a time. Those uses are kept
 * under its name, for all translations. A URL without the attributes, as in
 * srcset or CSS, is counted under "unembed". Counts are set, never added to,
 * so counting again is harmless.
 */
final class UsageCounter {

  /**
   * The name for uses outside formatted text, which a save does not count.
   */
  public const ADOPTED = 'unembed_adopted';

  /**
   * The module of a use in a table of no entity. It grants no download.
   */
  private const KEPT = 'unembed_kept';

  public function __construct(
    private readonly TextColumns $columns,
    private readonly CellStore $cells,
    private readonly InlineFiles $files,
    private readonly FileUsageInterface $usage,
  ) {}

  /**
   * Counts again after a change to an entity, if extracted files are concerned.
   */
  public function track(EntityInterface $entity): void {
    [$type, $id] = [$entity->getEntityTypeId(), (string) $entity->id()];
    if ($this->columns->of($type) !== [] && ($this->mentionsFile($entity) || $this->files->usedBy($type, $id) !== [])) {
      $this->recount($type, $id);
    }
  }

  /**
   * Counts an entity's uses, over all its revisions and translations.
   */
  public function recount(string $entityType, string $id): void {
    $counts = [];
    foreach ($this->cells->searchEntity($entityType, $id, [FileName::LIKE]) as $cell) {
      preg_match_all('~(?i:data-entity-uuid)\s*=\s*["\']?(' . FileName::UUID . ')~', $cell->value, $matches);
      $tagged = array_count_values($matches[1]);
      $named = array_count_values(array_column(FileName::allIn($cell->value), 'uuid'));
      foreach (array_keys($tagged + $named) as $uuid) {
        $counts[$uuid] ??= ['editor' => 0, 'unembed' => 0];
        $counts[$uuid]['editor'] += $tagged[$uuid] ?? 0;
        $counts[$uuid]['unembed'] += max(0, ($named[$uuid] ?? 0) - ($tagged[$uuid] ?? 0));
      }
    }

    $used = $this->files->usedBy($entityType, $id);
    foreach (array_keys($counts + $used) as $uuid) {
      $file = $used[$uuid] ?? $this->files->load($uuid);
      if ($file !== NULL) {
        $this->set($file, $entityType, $id, self::booked($file, $counts[$uuid] ?? ['editor' => 0, 'unembed' => 0]));
      }
    }
  }

  /**
   * Records a use outside formatted text, by an entity or else for good.
   */
  public function adopt(FileName $name, Passage $passage): void {
    $file = $this->files->load($name->uuid);
    $address = $passage->address;
    $module = $address !== NULL || $passage->holder === 'config' ? self::ADOPTED : self::KEPT;
    $this->set($file, $address?->column->entityType ?? 'file', $address?->entityId ?? (string) $file->id(), [$module => 1]);
  }

  /**
   * Drops all the uses by an entity that has been deleted.
   */
  public function forget(EntityInterface $entity): void {
    [$type, $id] = [$entity->getEntityTypeId(), (string) $entity->id()];
    if ($entity instanceof ContentEntityInterface && !$entity instanceof FileInterface) {
      foreach ($this->files->usedBy($type, $id) as $file) {
        $this->set($file, $type, $id, ['editor' => 0, 'unembed' => 0, self::ADOPTED => 0]);
      }
    }
  }

  /**
   * Puts all the uses of a private file under the editor module's name.
   *
   * That module refuses a file to whoever can view none of the uses it knows.
   *
   * @return array<string, int>
   *   The counts, by module.
   */
  private static function booked(FileInterface $file, array $counts): array {
    return str_starts_with($file->getFileUri(), 'public://') ? $counts : ['editor' => array_sum($counts), 'unembed' => 0];
  }

  /**
   * Whether any translation of a loaded entity names an extracted file.
   */
  private function mentionsFile(EntityInterface $entity): bool {
    foreach ($this->columns->itemsOf($entity) as [$item, $column]) {
      if (FileName::isMentionedIn((string) $item->{$column->property})) {
        return TRUE;
      }
    }
    return FALSE;
  }

  /**
   * Brings the recorded usage of a file by an entity to the given counts.
   *
   * @param \Drupal\file\FileInterface $file
   *   The file.
   * @param string $entityType
   *   The entity type's ID.
   * @param string $id
   *   The entity's ID.
   * @param array<string, int> $counts
   *   The counts, by module.
   */
  private function set(FileInterface $file, string $entityType, string $id, array $counts): void {
    $recorded = $this->files->usageOf($file, $entityType, $id);
    foreach ($counts as $module => $count) {
      $missing = $count - ($recorded[$module] ?? 0);
      if ($missing > 0) {
        $this->usage->add($file, $module, $entityType, $id, $missing);
      }
    }
    // Last, since a file is marked temporary the moment that it has no use.
    foreach ($counts as $module => $count) {
      $excess = ($recorded[$module] ?? 0) - $count;
      if ($excess > 0) {
        $this->usage->delete($file, $module, $entityType, $id, $excess);
      }
    }
  }

}
