<?php

declare(strict_types=1);

namespace Drupal\unembed\Hook;

use Drupal\Core\Hook\Attribute\Hook;
use Drupal\editor\Plugin\Filter\EditorFileReference;
use Drupal\filter\Plugin\Filter\FilterHtmlImageSecure;
use Drupal\unembed\Files\PrivateAccess;
use Drupal\unembed\Filter\FileReference;
use Drupal\unembed\Filter\LocalImages;

/**
 * Has extracted images show as they did, and to the same people.
 */
final class DisplayHooks {

  private const FILTERS = [
    EditorFileReference::class => FileReference::class,
    FilterHtmlImageSecure::class => LocalImages::class,
  ];

  public function __construct(private readonly PrivateAccess $access) {}

  /**
   * Implements hook_filter_info_alter().
   */
  #[Hook('filter_info_alter')]
  public function replaceFilters(array &$info): void {
    foreach ($info as $id => $definition) {
      $info[$id]['class'] = self::FILTERS[$definition['class']] ?? $definition['class'];
    }
  }

  /**
   * Implements hook_file_download().
   */
  #[Hook('file_download')]
  public function download(string $uri): ?array {
    return $this->access->headersFor($uri);
  }

}
