<?php

declare(strict_types=1);

namespace Drupal\unembed\Filter;

use Drupal\Component\Utility\Html;
use Drupal\filter\FilterProcessResult;
use Drupal\filter\Plugin\Filter\FilterHtmlImageSecure;
use Drupal\unembed\Files\FileName;

/**
 * Core's "Restrict images to this site" filter, but it knows extracted files.
 *
 * Core looks for an image under the web root, and so shows an error icon in
 * place of a private one.
 */
final class LocalImages extends FilterHtmlImageSecure {

  /**
   * {@inheritdoc}
   */
  public function process($text, $langcode): FilterProcessResult {
    if (!FileName::isMentionedIn($text)) {
      return parent::process($text, $langcode);
    }

    $setAside = [];
    $document = Html::load($text);
    foreach (iterator_to_array($document->getElementsByTagName('img')) as $image) {
      $name = FileName::tryFrom(basename($image->getAttribute('src')));
      if ($name !== NULL && \Drupal::service('unembed.files')->has($name)) {
        // Whatever stood before the name, the browser is sent to this site.
        $image->setAttribute('src', \Drupal::service('unembed.urls')->of($name));
        $token = bin2hex(random_bytes(16));
        $setAside["<!--$token-->"] = self::serialize($image);
        $image->parentNode->replaceChild($document->createComment($token), $image);
      }
    }
    $result = parent::process(Html::serialize($document), $langcode);
    return $result->setProcessedText(strtr($result->getProcessedText(), $setAside));
  }

  /**
   * Gives an element's markup, as Drupal writes it.
   */
  private static function serialize(\DOMElement $element): string {
    $document = Html::load('');
    $document->getElementsByTagName('body')->item(0)->appendChild($document->importNode($element));
    return Html::serialize($document);
  }

}
