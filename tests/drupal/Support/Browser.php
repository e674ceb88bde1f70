<?php

declare(strict_types=1);

namespace Unembed\Support;

use Symfony\Component\Process\ExecutableFinder;
use Symfony\Component\Process\Process;

/**
 * Chromium, which shows a page in a frame and measures its images.
 */
final class Browser {

  private const FLAGS = [
    '--headless',
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    '--virtual-time-budget=60000',
    '--dump-dom',
  ];

  private const PAGE = 'sites/default/files/measure-images.html';

  public function __construct(private readonly Site $site, private readonly string $folder) {}

  /**
   * Measures the images of some pages.
   *
   * @return list<array<string, string>>
   *   For each page, the box and the natural size of each image, by its alt.
   */
  public function boxes(string ...$paths): array {
    $chromium = (new ExecutableFinder())->find('chromium') ?? throw new Skipped('Chromium is not on the PATH.');
    copy(__DIR__ . '/measure-images.html', "{$this->site->root}/" . self::PAGE);
    $url = "{$this->site->url}/" . self::PAGE . '?' . implode('&', $paths);
    $profile = "--user-data-dir=$this->folder/chromium-" . bin2hex(random_bytes(4));
    $process = new Process([$chromium, ...self::FLAGS, ...(posix_geteuid() === 0 ? ['--no-sandbox'] : []), $profile, $url], timeout: 600);
    preg_match('~<output>(.+)</output>~', $process->mustRun()->getOutput(), $match) || throw new \RuntimeException('Chromium measured nothing.');
    return json_decode($match[1], TRUE);
  }

}
