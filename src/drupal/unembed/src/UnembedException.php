<?php

declare(strict_types=1);

namespace Drupal\unembed;

/**
 * A failure whose message is fit to show: it holds no key and no content.
 */
final class UnembedException extends \RuntimeException {

  /**
   * The code of a failure that lies in the content, so that no retry can help.
   */
  public const REFUSED = 1;

  /**
   * Says why something failed, without the query that Drupal's message quotes.
   */
  public static function causeOf(\Throwable $failure): string {
    for ($cause = $failure; $cause !== NULL; $cause = $cause->getPrevious()) {
      if ($cause instanceof \PDOException) {
        return mb_strimwidth($cause->getMessage(), 0, 200, '…');
      }
    }
    return $failure->getMessage();
  }

}
