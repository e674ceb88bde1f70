<?php

declare(strict_types=1);

namespace Drupal\unembed\Hook;

use Drupal\Core\Extension\Requirement\RequirementSeverity;
use Drupal\Core\Hook\Attribute\Hook;
use Drupal\Core\Queue\QueueFactory;
use Drupal\Core\StringTranslation\StringTranslationTrait;
use Drupal\Core\Url;
use Drupal\unembed\Service\Retries;
use Drupal\unembed\Service\ServiceClient;
use Drupal\unembed\UnembedException;

/**
 * The help page and the entry in the status report.
 */
final class AdminHooks {

  use StringTranslationTrait;

  public function __construct(
    private readonly ServiceClient $client,
    private readonly QueueFactory $queues,
  ) {}

  /**
   * Implements hook_help().
   */
  #[Hook('help')]
  public function help(?string $route_name): ?string {
    if ($route_name !== 'help.page.unembed') {
      return NULL;
    }
    $uses = [
      [$this->t('Migrating a site'), $this->t('Run <code>drush unembed:migrate</code>. It shows what will change, asks, and ends with the command that rolls it back. Old revisions are included.')],
      [$this->t('Extracting on save'), $this->t('Enter the address of an Unembed service in the <a href=":settings">settings</a>. If it fails, the content is saved as it is, and cron tries again.', self::links())],
      [$this->t('Keeping files private'), $this->t('Files go where the text editor puts uploaded images, unless the settings say otherwise. A private file is served only to those who can view content that uses it.')],
    ];
    return "<h2>{$this->t('About')}</h2><p>{$this->t('Unembed turns images that were pasted into formatted text as base64 into managed files. Keep it installed afterwards: it keeps their sizes on the page and their usage right.')}</p>"
      . "<h2>{$this->t('Uses')}</h2><dl>" . implode('', array_map(static fn (array $use): string => "<dt>$use[0]</dt><dd>$use[1]</dd>", $uses)) . '</dl>';
  }

  /**
   * Implements hook_runtime_requirements().
   */
  #[Hook('runtime_requirements')]
  public function requirements(): array {
    $entry = ['title' => $this->t('Unembed'), 'value' => $this->t('Connected'), 'severity' => self::severity(isWorking: TRUE)];
    if (!$this->client->isConfigured()) {
      $entry['value'] = $this->t('Migration only');
      $entry['description'] = $this->t('To also extract images on save, <a href=":settings">set a service</a>.', self::links());
      return ['unembed' => $entry];
    }

    try {
      $this->client->check();
    }
    catch (UnembedException $exception) {
      $entry['value'] = $this->t('Not working');
      $entry['severity'] = self::severity(isWorking: FALSE);
      $entry['description'] = $this->t('@cause Check the service and the <a href=":settings">settings</a>. Saves that wait for it: @count.', self::links() + [
        '@cause' => $exception->getMessage(),
        '@count' => $this->queues->get(Retries::QUEUE)->numberOfItems(),
      ]);
    }
    return ['unembed' => $entry];
  }

  /**
   * Gives a severity as this version of Drupal wants it.
   */
  private static function severity(bool $isWorking): RequirementSeverity|int {
    if (enum_exists(RequirementSeverity::class)) {
      return $isWorking ? RequirementSeverity::OK : RequirementSeverity::Error;
    }
    return constant($isWorking ? 'REQUIREMENT_OK' : 'REQUIREMENT_ERROR');
  }

  /**
   * Gives the placeholder for the link to the settings.
   */
  private static function links(): array {
    return [':settings' => Url::fromRoute('unembed.settings')->toString()];
  }

}
