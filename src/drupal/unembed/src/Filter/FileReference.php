<?php

declare(strict_types=1);

namespace Drupal\unembed\Filter;

use Drupal\Component\Utility\Html;
use Drupal\editor\Plugin\Filter\EditorFileReference;
use Drupal\filter\FilterProcessResult;
use Drupal\unembed\Files\FileName;

/**
 * Core's "Track images" filter, but it leaves the size of extracted images.
 *
 * Core gives an image the file's full width and height where the tag has none.
 * That stretches one that is sized by a single attribute or by CSS. No style
 * sheet can be seen from here, so no extracted image gets either.
 */
final class FileReference extends EditorFileReference {

  /**
   * {@inheritdoc}
   */
  public function process($text, $langcode): FilterProcessResult {
    if (stripos($text, 'data-entity-type="file"') === FALSE || !FileName::isMentionedIn($text)) {
      return parent::process($text, $langcode);
    }

    $unset = bin2hex(random_bytes(16));
    $document = Html::load($text);
    foreach ($document->getElementsByTagName('img') as $image) {
      foreach (FileName::isMentionedIn($image->getAttribute('data-entity-uuid')) ? ['width', 'height'] : [] as $dimension) {
        if (!$image->hasAttribute($dimension)) {
          $image->setAttribute($dimension, $unset);
        }
      }
    }
    $result = parent::process(Html::serialize($document), $langcode);
    return $result->setProcessedText(str_replace([" width=\"$unset\"", " height=\"$unset\""], '', $result->getProcessedText()));
  }

}
