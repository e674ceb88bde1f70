<?php

declare(strict_types=1);

namespace Drupal\unembed\Drush;

use Drupal\unembed\Bulk\Outcome;
use Drupal\unembed\Text\CellAddress;
use Drush\Commands\DrushCommands;
use Drush\Exceptions\UserAbortException;
use Psr\Container\ContainerInterface;
use Symfony\Component\Filesystem\Path;

/**
 * What the module's Drush commands share.
 */
abstract class CommandsBase extends DrushCommands {

  protected const SKIP_URL_CHECK = 'Do not ask the web server whether the site is at the address that --uri gives.';

  final public function __construct(protected readonly ContainerInterface $services) {
    parent::__construct();
  }

  /**
   * Makes the commands from Drupal's container.
   */
  public static function create(ContainerInterface $container): static {
    return new static($container);
  }

  /**
   * Gives what tells the user.
   */
  protected function printer(): Printer {
    return new Printer($this->io(), $this->logger(), $this->services->get('unembed.urls'), $this->services->get('unembed.items'));
  }

  /**
   * Gives the address that Drush was given.
   */
  protected function address(): SiteAddress {
    return new SiteAddress($this->services->get('request_stack'), $this->services->get('http_client'));
  }

  /**
   * Stops at an address that is wrong, and warns of one that is in doubt.
   */
  protected function checkAddress(bool $skip): void {
    $doubt = $skip ? NULL : $this->address()->check();
    if ($doubt !== NULL) {
      $this->logger()->warning($doubt);
    }
  }

  /**
   * Asks whether to go on, if someone is there. A script's input is left alone.
   */
  protected function confirmAtTerminal(string $question): void {
    if ((stream_isatty(STDIN) || $this->input()->getOption('no')) && !$this->io()->confirm($question)) {
      throw new UserAbortException();
    }
  }

  /**
   * Warns of a cell that an export leaves out.
   */
  protected function warnOfUnreadable(CellAddress $address): void {
    $this->printer()->line("Left out, as it is not valid UTF-8: $address in {$this->services->get('unembed.items')->at($address)}");
  }

  /**
   * Gives the exit status for the counts of outcomes.
   */
  protected static function statusOf(array $counts): int {
    return $counts[Outcome::Failed->value] > 0 ? self::EXIT_FAILURE : self::EXIT_SUCCESS;
  }

  /**
   * Resolves a path against the folder that Drush was called from, and left.
   */
  protected function resolve(string $path): string {
    return Path::makeAbsolute($path, $this->getConfig()->cwd());
  }

}
