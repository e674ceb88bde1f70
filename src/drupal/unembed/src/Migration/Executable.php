<?php

declare(strict_types=1);

namespace Drupal\unembed\Migration;

use Drupal\unembed\UnembedException;
use Symfony\Component\Process\ExecutableFinder;
use Symfony\Component\Process\Process;

/**
 * Migrates with the unembed tool on this machine.
 */
final class Executable implements Engine {

  private function __construct(
    private readonly string $path,
    private readonly ?string $types,
  ) {}

  /**
   * Finds the tool at a path, or else on the PATH.
   *
   * @param string|null $path
   *   Where the user says that it is.
   * @param string|null $types
   *   Its --types option.
   */
  public static function find(?string $path, ?string $types): ?self {
    if ($path !== NULL && !(is_file($path) && is_executable($path))) {
      throw new UnembedException("$path is not a program that can be run.");
    }
    $path ??= function_exists('proc_open') ? (new ExecutableFinder())->find('unembed') : NULL;
    return $path === NULL ? NULL : new self($path, $types);
  }

  /**
   * {@inheritdoc}
   */
  public function migrate(string $export, string $out, callable $onProgress): void {
    $this->report($export, $out, []);
  }

  /**
   * Writes only the report and the findings.
   */
  public function dryRun(string $export, string $out): void {
    $this->report($export, $out, ['--dry-run']);
  }

  /**
   * {@inheritdoc}
   */
  public function verify(string $export, string $out): void {
    $process = $this->run(['verify', $export, $out]);
    $process->isSuccessful() || throw self::failure('verify', $process);
  }

  /**
   * Names the engine.
   */
  public function __toString(): string {
    return $this->path;
  }

  /**
   * Runs unembed migrate to the end of its report.
   */
  private function report(string $export, string $out, array $options): void {
    @unlink("$out/report.json");
    $process = $this->run(['migrate', $export, '--out', $out, ...$options, ...($this->types === NULL ? [] : ['--types', $this->types])]);
    // The exit status is also 1 for a text past a limit, which has a finding.
    $report = json_decode((string) @file_get_contents("$out/report.json"), TRUE);
    ($report['run']['state'] ?? NULL) === 'complete' || throw self::failure('migrate', $process);
  }

  /**
   * Runs the tool for as long as it takes.
   */
  private function run(array $arguments): Process {
    $process = new Process([$this->path, ...$arguments], timeout: NULL);
    $process->run();
    return $process;
  }

  /**
   * Makes an exception of the last that a command printed.
   */
  private static function failure(string $command, Process $process): UnembedException {
    $printed = mb_strcut(trim($process->getOutput() . $process->getErrorOutput()), -2000);
    return new UnembedException("unembed $command failed with exit status {$process->getExitCode()}: $printed");
  }

}
