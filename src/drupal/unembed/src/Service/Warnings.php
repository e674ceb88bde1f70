<?php

declare(strict_types=1);

namespace Drupal\unembed\Service;

use Drupal\Core\Entity\EntityInterface;
use Drupal\Core\Link;
use Drupal\Core\Messenger\MessengerInterface;
use Drupal\Core\StringTranslation\StringTranslationTrait;
use Drupal\unembed\Content\Item;
use Psr\Log\LoggerInterface;
use Symfony\Component\HttpFoundation\RequestStack;

/**
 * Tells the editor and the log that images stay embedded.
 */
final class Warnings {

  use StringTranslationTrait;

  public function __construct(
    private readonly LoggerInterface $logger,
    private readonly MessengerInterface $messenger,
    private readonly RequestStack $requests,
  ) {}

  /**
   * Logs the cause, with the title of the content and a link to it.
   */
  public function log(EntityInterface $entity, string $cause): void {
    $item = Item::of($entity);
    $context = ['@title' => $item->title(), '@type' => $entity->getEntityTypeId(), '@id' => $entity->id(), '@cause' => $cause];
    $url = $item->url();
    $link = $url === NULL ? [] : ['link' => Link::fromTextAndUrl($this->t('View'), $url)->toString()];
    $this->logger->warning('Images stay embedded in "@title" (@type @id). @cause', $context + $link);
  }

  /**
   * Shows a message on the next page. The cause is for administrators only.
   */
  public function tellEditor(bool $willRetry): void {
    // The client of an API would never collect its messages.
    if ($this->requests->getCurrentRequest()?->getRequestFormat() === 'html') {
      $this->messenger->addWarning($willRetry
        ? $this->t('Your text is saved, but its pasted images could not be turned into files yet, and may not show. The site will try again by itself.')
        : $this->t('Your text is saved, but some pasted images could not be turned into files, and may not show. Please upload them instead.'));
    }
  }

}
