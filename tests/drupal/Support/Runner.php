<?php

declare(strict_types=1);

namespace Unembed\Support;

use Symfony\Component\Filesystem\Filesystem;

/**
 * Runs every public test… method of the classes in Tests/, on an emptied site.
 */
final class Runner {

  /**
   * Runs the tests whose names contain any of the filters, and gives the exit status.
   */
  public static function main(string ...$filters): int {
    $root = getenv('DRUPAL_ROOT') ? realpath(getenv('DRUPAL_ROOT')) : FALSE;
    if ($root === FALSE || !is_file("$root/autoload.php")) {
      fwrite(STDERR, "Set DRUPAL_ROOT to the web root of a throw-away site: the standard profile, with Drush.\n");
      return 2;
    }

    $loader = require "$root/autoload.php";
    $scratch = sys_get_temp_dir() . '/unembed-drupal-' . bin2hex(random_bytes(4));
    $servers = new Servers($scratch);
    try {
      $site = Site::open($root, $loader, $servers->serveSite($root));
      $servers->startService();
      echo $site->describe(), "\n";
      return self::runAll($filters ?: [''], $site, $servers, $scratch);
    }
    catch (\Throwable $failure) {
      fwrite(STDERR, $failure->getMessage() . "\n");
      return 2;
    }
    finally {
      $servers->stop();
      (new Filesystem())->remove($scratch);
    }
  }

  /**
   * Runs the tests, and prints a line for each.
   */
  private static function runAll(array $filters, Site $site, Servers $servers, string $scratch): int {
    $counts = ['passed' => 0, 'failed' => 0, 'skipped' => 0];
    foreach (glob(dirname(__DIR__) . '/Tests/*Test.php') as $file) {
      $subject = basename($file, '.php');
      $class = "Unembed\\Tests\\$subject";
      foreach (preg_grep('~^test~', get_class_methods($class)) as $method) {
        if (array_filter($filters, static fn (string $filter): bool => stripos("$subject::$method", $filter) !== FALSE) === []) {
          continue;
        }
        mkdir($folder = "$scratch/$subject-$method");
        [$outcome, $note] = self::attempt(static fn () => (new $class($site, $servers, $folder))->run($method));
        $counts[$outcome]++;
        echo "$outcome $subject::$method$note\n";
      }
    }
    echo "$counts[passed] passed, $counts[failed] failed, $counts[skipped] skipped\n";
    return $counts['failed'] === 0 && $counts['passed'] > 0 ? 0 : 1;
  }

  /**
   * Runs one test.
   *
   * @return array{string, string}
   *   Its outcome, and why.
   */
  private static function attempt(callable $test): array {
    try {
      $test();
      return ['passed', ''];
    }
    catch (Skipped $skipped) {
      return ['skipped', ": {$skipped->getMessage()}"];
    }
    catch (\Throwable $failure) {
      $frames = [['file' => $failure->getFile(), 'line' => $failure->getLine()], ...$failure->getTrace()];
      $inTest = array_filter($frames, static fn (array $frame): bool => str_ends_with($frame['file'] ?? '', 'Test.php'));
      $frame = reset($inTest) ?: $frames[0];
      return ['failed', "\n  $frame[file]:$frame[line]\n  " . mb_strimwidth($failure->getMessage(), 0, 3000, '…')];
    }
  }

}
