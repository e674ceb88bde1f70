<?php

declare(strict_types=1);

namespace Drupal\unembed\Service;

use Drupal\Core\Entity\ContentEntityInterface;
use Drupal\Core\Entity\EntityTypeManagerInterface;
use Drupal\Core\Queue\QueueFactory;
use Drupal\unembed\Bulk\Change;
use Drupal\unembed\Bulk\ChangeWriter;
use Drupal\unembed\Bulk\EntityChanges;
use Drupal\unembed\Content\EntityCaches;
use Drupal\unembed\Files\FileUrls;
use Drupal\unembed\Text\CellStore;
use Drupal\unembed\Text\Payloads;
use Drupal\unembed\UnembedException;

/**
 * Does on cron what a save could not. Like an import, it makes no revision.
 */
final class Retries {

  public const QUEUE = 'unembed_retry';

  /**
   * Nobody is waiting, so a text may take this long whatever the time-out.
   */
  private const SECONDS_PER_TEXT = 60;

  public function __construct(
    private readonly QueueFactory $queues,
    private readonly EntityTypeManagerInterface $entityTypes,
    private readonly CellStore $cells,
    private readonly TextExtractor $extractor,
    private readonly FileUrls $urls,
    private readonly ChangeWriter $writer,
    private readonly EntityCaches $caches,
    private readonly Warnings $warnings,
  ) {}

  /**
   * Queues an entity that has just been saved.
   */
  public function add(ContentEntityInterface $entity, int $userId): void {
    $this->queues->get(self::QUEUE)->createItem([
      'type' => $entity->getEntityTypeId(),
      'id' => (string) $entity->id(),
      'revision' => (int) $entity->getRevisionId(),
      'user' => $userId,
      // Cron may be run by a Drush that does not know the site's address.
      'base_path' => base_path(),
    ]);
  }

  /**
   * Tries a queued entity again.
   *
   * @return bool
   *   FALSE if that failed. It is then at the end of the queue, where it cannot
   *   hold up the others.
   */
  public function attempt(array $task): bool {
    $entity = $this->entityTypes->hasDefinition($task['type']) ? $this->entityTypes->getStorage($task['type'])->load($task['id']) : NULL;
    if ($entity === NULL) {
      return TRUE;
    }
    try {
      $this->urls->under($task['base_path'], fn () => $this->rewrite($entity, $task['revision'], $task['user']));
      return TRUE;
    }
    catch (UnembedException $exception) {
      if ($exception->getCode() === UnembedException::REFUSED) {
        $this->warnings->log($entity, $exception->getMessage());
        return TRUE;
      }
      $this->warnings->log($entity, "{$exception->getMessage()} Cron will try again.");
      $this->queues->get(self::QUEUE)->createItem($task);
      return FALSE;
    }
  }

  /**
   * Rewrites an entity's cells, from the revision that was saved onwards.
   */
  private function rewrite(ContentEntityInterface $entity, int $firstRevision, int $userId): void {
    $changes = new EntityChanges($entity->getEntityTypeId(), (string) $entity->id(), PHP_INT_MAX);
    $rewritten = $causes = [];
    foreach ($this->cells->searchAllTables($changes->entityType, $changes->entityId, Payloads::LIKE) as $cell) {
      if (($cell->address->revisionId ?? $firstRevision) < $firstRevision || !$this->extractor->concerns($cell->value, $cell->format)) {
        continue;
      }
      $hash = hash('sha256', $cell->value);
      $field = $cell->address->column->field;
      [$after, $findings] = $rewritten["$field $hash $cell->format"]
        ??= $this->extractor->extract($entity, [$field => $cell->value], [$field => $cell->format], $userId, microtime(TRUE) + self::SECONDS_PER_TEXT);
      $changes->add(new Change($cell->address, PHP_INT_MAX, [$hash], $after[$field]));
      array_push($causes, ...$findings);
    }

    array_push($causes, ...array_column($this->writer->write($changes, onlyImages: FALSE), 'cause'));
    $this->caches->invalidate($changes->entityType, $changes->entityId);
    foreach (array_unique(array_filter($causes)) as $cause) {
      $this->warnings->log($entity, $cause);
    }
  }

}
