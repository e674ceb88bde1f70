<?php

declare(strict_types=1);

namespace Drupal\unembed\Migration;

use Drupal\unembed\Bulk\JsonFiles;
use Drupal\unembed\Bulk\Selection;
use Drupal\unembed\UnembedException;

/**
 * The folder of one run of unembed:migrate. What is in it tells how far it got.
 */
final class Run {

  /**
   * The export's path. A rollback needs it.
   */
  public readonly string $export;

  /**
   * The output folder's path.
   */
  public readonly string $out;

  /**
   * Names a run.
   *
   * @param string $folder
   *   Its folder, which need not exist.
   * @param string $marker
   *   The name of a file that is there for as long as the run is unfinished.
   */
  private function __construct(public readonly string $folder, private readonly string $marker) {
    $this->export = "$folder/site.jsonl";
    $this->out = "$folder/out";
  }

  /**
   * Gives the unfinished run of a site and a selection, or else a new one.
   */
  public static function of(string $parent, string $site, Selection $selection): self {
    $marker = 'unfinished-' . substr(hash('sha256', $site . json_encode($selection)), 0, 16);
    foreach (preg_grep('~^\d~', @scandir($parent) ?: []) as $name) {
      if (is_file("$parent/$name/$marker")) {
        return new self("$parent/$name", $marker);
      }
    }
    return new self("$parent/" . gmdate('Y-m-d-His-') . bin2hex(random_bytes(2)), $marker);
  }

  /**
   * Whether it was started, and is not finished.
   */
  public function isUnfinished(): bool {
    return is_file("$this->folder/$this->marker");
  }

  /**
   * Makes the folder, and locks it against a second run.
   *
   * @return resource
   *   The lock. It lasts for as long as it is kept.
   */
  public function start() {
    JsonFiles::makeFolder($this->folder);
    $lock = @fopen("$this->folder/$this->marker", 'cb') ?: throw new UnembedException("$this->folder cannot be written to.");
    return flock($lock, LOCK_EX | LOCK_NB) ? $lock : throw new UnembedException("Another unembed:migrate is at work in $this->folder.");
  }

  /**
   * Whether the output is whole and verified, so that the import may have begun.
   */
  public function isVerified(): bool {
    return is_file("$this->folder/verified");
  }

  /**
   * Notes that the output is verified. It is then never written to again.
   */
  public function markVerified(): void {
    @touch("$this->folder/verified") || throw new UnembedException("$this->folder cannot be written to.");
  }

  /**
   * Ends the run, so that the next starts anew.
   */
  public function finish(): void {
    unlink("$this->folder/$this->marker");
  }

}
