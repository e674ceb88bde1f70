<?php

declare(strict_types=1);

namespace Unembed\Support;

use Symfony\Component\Filesystem\Filesystem;
use Symfony\Component\Process\Process;

/**
 * The processes that the tests talk to, all on free ports of loopback.
 */
final class Servers {

  public const KEY = 'webhook-key-of-the-drupal-tests';

  /**
   * The URL of unembed serve.
   */
  public readonly string $service;

  /**
   * The URL of faulty-service.php.
   */
  public readonly string $faulty;

  /**
   * The URL of the same site, served from a subdirectory.
   */
  public readonly string $siteInSubdirectory;

  /**
   * The path of the unembed tool.
   */
  public readonly string $tool;

  /**
   * The servers that run.
   *
   * @var list<\Symfony\Component\Process\Process>
   */
  private array $processes = [];

  public function __construct(private readonly string $scratch) {}

  /**
   * Gives the URL of a port that nothing listens on.
   */
  public static function freeUrl(): string {
    return 'http://' . stream_socket_get_name(stream_socket_server('tcp://127.0.0.1:0'), FALSE);
  }

  /**
   * Serves the site, and gives its URL.
   */
  public function serveSite(string $root): string {
    (new Filesystem())->symlink($root, "$this->scratch/www/blog");
    $this->siteInSubdirectory = $this->startPhp(['-t', "$this->scratch/www"]) . '/blog';
    return $this->startPhp(['-t', $root, "$root/.ht.router.php"], folder: $root);
  }

  /**
   * Builds the tool unless UNEMBED names one, and starts both services.
   */
  public function startService(): void {
    $this->tool = getenv('UNEMBED') ?: self::buildTool();
    $this->service = self::freeUrl();
    $azurite = ['--azurite', '--azurite-port', '0', '--azurite-data', "$this->scratch/azurite"];
    $this->start($this->service, [$this->tool, 'serve', '--urls', $this->service, ...$azurite], ['Unembed__Keys__Webhook' => self::KEY]);
    $this->faulty = $this->startPhp([__DIR__ . '/faulty-service.php'], ['REQUEST_LOG' => "$this->scratch/requests", 'SERVICE' => $this->service]);
  }

  /**
   * Runs the unembed tool, which must succeed.
   */
  public function unembed(string ...$arguments): void {
    (new Process([$this->tool, ...$arguments], timeout: 600))->mustRun();
  }

  /**
   * Lists the requests that the faulty service has had since the last call.
   *
   * @return list<string>
   *   Their paths.
   */
  public function takeRequests(): array {
    $requests = @file("$this->scratch/requests", FILE_IGNORE_NEW_LINES) ?: [];
    file_put_contents("$this->scratch/requests", '');
    return $requests;
  }

  /**
   * Stops every server.
   */
  public function stop(): void {
    foreach ($this->processes as $process) {
      $process->stop(30);
    }
  }

  /**
   * Builds this checkout's tool, and gives its path.
   */
  private static function buildTool(): string {
    $project = dirname(__DIR__, 3) . '/src/Unembed.Cli';
    $build = new Process(['dotnet', 'build', $project, '--target:Build', '--getProperty:TargetPath'], timeout: 1200);
    return substr(trim($build->mustRun()->getOutput()), 0, -strlen('.dll'));
  }

  /**
   * Starts PHP's own web server, and gives its URL.
   */
  private function startPhp(array $arguments, array $environment = [], ?string $folder = NULL): string {
    $url = self::freeUrl();
    $this->start($url, [PHP_BINARY, '-q', '-S', substr($url, strlen('http://')), ...$arguments], $environment, $folder);
    return $url;
  }

  /**
   * Starts a server, and waits until it listens.
   */
  private function start(string $url, array $command, array $environment, ?string $folder = NULL): void {
    $this->processes[] = $process = new Process($command, $folder ?? $this->scratch, $environment, timeout: NULL);
    $process->start();
    for ($deadline = time() + 600; !@stream_socket_client(str_replace('http', 'tcp', $url)); usleep(100_000)) {
      if (!$process->isRunning() || time() > $deadline) {
        throw new \RuntimeException("{$process->getCommandLine()} did not start.\n{$process->getErrorOutput()}");
      }
    }
  }

}
