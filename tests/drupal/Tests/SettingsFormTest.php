<?php

declare(strict_types=1);

namespace Unembed\Tests;

use Drupal\Component\Utility\Html;
use GuzzleHttp\Client;
use Unembed\Support\Picture;
use Unembed\Support\Servers;
use Unembed\Support\TestCase;

/**
 * The settings form and the node form, as an administrator uses them.
 */
final class SettingsFormTest extends TestCase {

  private const PATH = '/admin/config/content/unembed';

  /**
   * A client that keeps its session.
   */
  private Client $browser;

  public function testVisitorIsRefused(): void {
    self::assertSame(403, (new Client())->get($this->site->url . self::PATH, ['http_errors' => FALSE])->getStatusCode());
  }

  public function testSettingsTakeEffectInTheNodeForm(): void {
    $this->logIn();
    $this->submit(self::PATH, ['url' => $this->servers->service, 'key' => Servers::KEY, 'policy' => 'none', 'timeout' => 120]);
    $picture = new Picture(1);
    $page = $this->submit('/node/add/page', ['title[0][value]' => 'Pasted', 'body[0][value]' => $picture->embedded(), 'body[0][format]' => 'basic_html', 'op' => 'Save']);

    self::assertContains("src=\"{$picture->url()}\"", $page);
    self::assertSame($picture->bytes, $this->visit($picture->url()));
  }

  public function testEditorIsToldOfAFailedSave(): void {
    $this->useService(Servers::freeUrl());
    $this->logIn();
    $page = $this->submit('/node/add/page', ['title[0][value]' => 'Pasted', 'body[0][value]' => (new Picture(1))->embedded(), 'body[0][format]' => 'basic_html', 'op' => 'Save']);

    self::assertContains('could not be turned into files yet', $page);
  }

  public function testHelpNamesTheCommand(): void {
    $this->logIn();

    self::assertContains('drush unembed:migrate', (string) $this->browser->get('/admin/help/unembed')->getBody());
  }

  public function testKeyIsKeptUnseenUntilRemoved(): void {
    $this->useService();
    $this->logIn();
    $values = ['url' => 'https://unembed.example', 'policy' => 'safe', 'timeout' => 5, 'skipped_formats[basic_html]' => 'basic_html', 'scheme' => 'private', 'attachments[fonts]' => 'fonts'];

    self::assert(!str_contains($this->submit(self::PATH, $values), Servers::KEY), 'The form shows the key.');
    $saved = ['url' => 'https://unembed.example', 'key' => Servers::KEY, 'policy' => 'safe', 'timeout' => 5, 'skipped_formats' => ['basic_html'], 'scheme' => 'private', 'attachments' => ['fonts']];
    self::assertSame($saved, \Drupal::config('unembed.settings')->get());
    self::assertContains('no query or password', $this->submit(self::PATH, ['url' => 'https://unembed.example?code=1'] + $values));
    $this->submit(self::PATH, ['url' => '', 'remove_key' => 1] + $values);
    self::assertSame(array_replace($saved, ['url' => '', 'key' => '']), \Drupal::config('unembed.settings')->get());
  }

  /**
   * Starts a session as the administrator.
   */
  private function logIn(): void {
    $this->browser = new Client(['base_uri' => $this->site->url, 'cookies' => TRUE, 'timeout' => 300]);
    $this->browser->get(trim($this->drush(['user:login', '--no-browser'])));
  }

  /**
   * Posts the form of a page, and gives the page that follows.
   */
  private function submit(string $path, array $values): string {
    $form = new \DOMXPath(Html::load((string) $this->browser->get($path)->getBody()));
    foreach ($form->query('//main//input[@type="hidden"][starts-with(@name, "form_")]') as $input) {
      $values[$input->getAttribute('name')] = $input->getAttribute('value');
    }
    $page = (string) $this->browser->post($path, ['form_params' => $values])->getBody();
    $this->site->refresh();
    return $page;
  }

}
