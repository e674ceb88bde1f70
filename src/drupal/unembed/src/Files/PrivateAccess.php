<?php

declare(strict_types=1);

namespace Drupal\unembed\Files;

use Drupal\Core\Entity\EntityTypeManagerInterface;
use Drupal\Core\Session\AccountInterface;
use Drupal\file\FileInterface;
use Drupal\file\FileUsage\FileUsageInterface;

/**
 * Serves a private file to those who can view something that uses it.
 *
 * The editor module does the same, but only for uses under its own name.
 */
final class PrivateAccess {

  public function __construct(
    private readonly InlineFiles $files,
    private readonly FileUsageInterface $usage,
    private readonly EntityTypeManagerInterface $entityTypes,
    private readonly AccountInterface $currentUser,
  ) {}

  /**
   * Gives the headers of a download that is granted.
   *
   * @return array<string, string>|null
   *   NULL leaves the decision to other modules. Drupal refuses if none grants.
   */
  public function headersFor(string $uri): ?array {
    $name = FileName::tryFrom(basename($uri));
    $file = $name === NULL ? NULL : $this->files->load($name->uuid);
    if ($file?->getFileUri() !== $uri || !$this->isGranted($file)) {
      return NULL;
    }
    return ['Content-Type' => $name->mediaType(), 'Content-Length' => (string) $file->getSize(), 'Cache-Control' => 'private'];
  }

  /**
   * Whether the current user can view something that uses a file.
   */
  private function isGranted(FileInterface $file): bool {
    foreach (array_intersect_key($this->usage->listUsage($file), array_flip(['editor', 'unembed', UsageCounter::ADOPTED])) as $types) {
      foreach ($types as $type => $counts) {
        foreach (array_keys($counts) as $id) {
          if ($this->canView($type, (string) $id)) {
            return TRUE;
          }
        }
      }
    }
    return FALSE;
  }

  /**
   * Whether the current user can view what a usage record names.
   */
  private function canView(string $type, string $id): bool {
    if ($type === 'file') {
      // The use is in no entity, but in the header of a view, for instance.
      return $this->currentUser->hasPermission('access content');
    }
    return $this->entityTypes->hasDefinition($type) && $this->entityTypes->getStorage($type)->load($id)?->access('view');
  }

}
