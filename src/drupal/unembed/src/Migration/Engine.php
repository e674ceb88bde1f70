<?php

declare(strict_types=1);

namespace Drupal\unembed\Migration;

/**
 * What turns an export into an output folder that can be imported.
 */
interface Engine extends \Stringable {

  /**
   * Writes the output folder. Doing it again replaces what is there.
   *
   * @param string $export
   *   The export's path.
   * @param string $out
   *   The folder's path.
   * @param callable(): void $onProgress
   *   Is called for each line of the export, if the engine can tell.
   *
   * @throws \Drupal\unembed\UnembedException
   */
  public function migrate(string $export, string $out, callable $onProgress): void;

  /**
   * Makes sure that the output differs from the export only in its images.
   *
   * @throws \Drupal\unembed\UnembedException
   */
  public function verify(string $export, string $out): void;

}
