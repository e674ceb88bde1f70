<?php

declare(strict_types=1);

namespace Drupal\unembed\Plugin\QueueWorker;

use Drupal\Core\Plugin\ContainerFactoryPluginInterface;
use Drupal\Core\Queue\Attribute\QueueWorker;
use Drupal\Core\Queue\QueueWorkerBase;
use Drupal\Core\Queue\SuspendQueueException;
use Drupal\Core\StringTranslation\TranslatableMarkup;
use Drupal\unembed\Service\Retries;
use Symfony\Component\DependencyInjection\ContainerInterface;

/**
 * Retries failed saves. The annotation is for Drupal before 10.3.
 *
 * @QueueWorker(
 *   id = "unembed_retry",
 *   title = @Translation("Extract the images that a save left embedded"),
 *   cron = {"time" = 60}
 * )
 */
#[QueueWorker(id: Retries::QUEUE, title: new TranslatableMarkup('Extract the images that a save left embedded'), cron: ['time' => 60])]
final class RetryWorker extends QueueWorkerBase implements ContainerFactoryPluginInterface {

  /**
   * Whether an attempt of this run has failed.
   */
  private bool $hasFailed = FALSE;

  public function __construct(array $configuration, string $plugin_id, mixed $plugin_definition, private readonly Retries $retries) {
    parent::__construct($configuration, $plugin_id, $plugin_definition);
  }

  /**
   * {@inheritdoc}
   */
  public static function create(ContainerInterface $container, array $configuration, $plugin_id, $plugin_definition): self {
    return new self($configuration, $plugin_id, $plugin_definition, $container->get('unembed.retries'));
  }

  /**
   * {@inheritdoc}
   */
  public function processItem($data): void {
    if ($this->hasFailed) {
      throw new SuspendQueueException('An extraction has just failed, so the rest wait for the next cron run.');
    }
    $this->hasFailed = !$this->retries->attempt($data);
  }

}
