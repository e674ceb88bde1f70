<?php

declare(strict_types=1);

namespace Unembed\Tests;

use Drupal\file\Entity\File;
use Unembed\Support\Picture;
use Unembed\Support\Servers;
use Unembed\Support\TestCase;

/**
 * A service that is down, slow or wrong costs a warning and a retry.
 */
final class ServiceFaultTest extends TestCase {

  public function testServiceDown(): void {
    $this->assertSavedUntouched(Servers::freeUrl(), 'did not answer');
  }

  public function testServiceSlow(): void {
    $this->assertSavedUntouched("{$this->servers->faulty}/slow", 'timed out', ['timeout' => 1]);
    $this->assertSavedUntouched("{$this->servers->faulty}/slow", 'was not called', ['timeout' => 1]);
  }

  public function testKeyWrong(): void {
    $this->assertSavedUntouched($this->servers->service, 'answered 401', ['key' => Servers::KEY . '-not']);
  }

  public function testKeyWithLineBreak(): void {
    $this->assertSavedUntouched($this->servers->service, 'The key has a character', ['key' => Servers::KEY . "\nx"]);
  }

  public function testKeyInUrl(): void {
    $this->assertSavedUntouched("{$this->servers->service}?code=" . Servers::KEY, 'no query');
  }

  public function testAnswerWrong(): void {
    $causes = [
      'error' => 'answered 503 to POST /api/sanitize. Storage is down',
      'login-page' => 'not that of an Unembed service',
      'redirect' => 'answered 307 to POST',
      'redirected-file' => 'answered 307 to GET',
      'wrong-bytes' => 'does not have the SHA-256',
      'script-name' => 'not a UUID with the extension',
      'unlisted-file' => 'a file that it does not list',
    ];
    foreach ($causes as $fault => $cause) {
      $this->assertSavedUntouched("{$this->servers->faulty}/$fault", $cause);
    }
    self::assertSame([], preg_grep('~elsewhere~', $this->servers->takeRequests()));
  }

  public function testFilesComeFromTheConfiguredServiceOnly(): void {
    $this->useService("{$this->servers->faulty}/none/api/");
    $picture = new Picture(1);

    self::assertSame("<img src=\"{$picture->url()}\">", $this->article((new Picture(2))->embedded())->body->value);
    self::assertSame(['/none/api/sanitize', "/none/api/files/$picture->name"], $this->servers->takeRequests());
  }

  public function testEverySpellingIsExtractedWithoutADownload(): void {
    $this->useService("{$this->servers->faulty}/relay");
    foreach (self::extractionCases() as [$input, $expected]) {
      self::assertSame($expected, $this->reload($this->article($input))->body->value);
    }

    self::assertSame(['/relay/api/sanitize'], array_unique($this->servers->takeRequests()));
  }

  public function testSaveThatFailsHalfwayLeavesNoFileForGood(): void {
    $this->useService("{$this->servers->faulty}/second-file-missing");
    $picture = new Picture(1);
    $this->article($picture->embedded());
    self::assertContains('does not have the SHA-256', $this->log());
    $this->useService('');
    $this->cron();

    self::assertSame([NULL, []], [$picture->file(), glob("{$this->site->root}/sites/default/files/inline-images/*")]);
  }

  public function testStatusReportSaysWhetherTheServiceWorks(): void {
    $print = '$entry = Drupal::service("system.manager")->listRequirements()["unembed"]; echo json_encode($entry["severity"]), " $entry[value]. ", $entry["description"] ?? "";';
    // The severities are 0 for OK and 2 for an error.
    self::assertContains('0 Migration only.', $this->drush(['php:eval', $print]));
    $this->useService();
    self::assertContains('0 Connected.', $this->drush(['php:eval', $print]));
    $this->useService(settings: ['key' => 'wrong']);
    self::assertContains('2 Not working. The service answered 401', $this->drush(['php:eval', $print]));
  }

  public function testKeyInSettingsPhpTakesPrecedence(): void {
    $this->useService(settings: ['key' => 'wrong']);
    $picture = new Picture(1);
    $GLOBALS['config']['unembed.settings']['key'] = Servers::KEY;
    try {
      $this->site->refresh();
      self::assertSame($picture->extracted(), $this->article($picture->embedded())->body->value);
    }
    finally {
      unset($GLOBALS['config']['unembed.settings']);
    }
  }

  /**
   * Saves an article with an image, and expects a warning with this cause.
   */
  private function assertSavedUntouched(string $url, string $cause, array $settings = []): void {
    $this->site->empty();
    $this->useService($url, $settings);
    // The faulty service names another picture, which must be downloaded.
    $picture = new Picture(3);
    $node = $this->article($picture->embedded());

    self::assertSame($picture->embedded(), $this->reload($node)->body->value);
    self::assertSame([[], []], [File::loadMultiple(), glob("{$this->site->root}/sites/default/files/inline-images/*")]);
    self::assertContains("[4] Images stay embedded in \"Title\" (node {$node->id()}).", $this->log());
    self::assertContains("href=\"/node/{$node->id()}\"", $this->log());
    self::assertSame(1, \Drupal::queue('unembed_retry')->numberOfItems());
    self::assertContains($cause, $this->log());
    self::assert(!str_contains($this->log(), Servers::KEY), "The log has the key: {$this->log()}");
  }

}
