<?php

declare(strict_types=1);

namespace Drupal\unembed\Service;

use Drupal\Core\Config\ConfigFactoryInterface;
use Drupal\unembed\Files\FileName;
use Drupal\unembed\Files\FileRecord;
use Drupal\unembed\Files\FileRules;
use Drupal\unembed\Text\Kind;
use Drupal\unembed\UnembedException;
use GuzzleHttp\ClientInterface;
use GuzzleHttp\Exception\GuzzleException;
use Psr\Http\Message\ResponseInterface;

/**
 * Calls the configured service, and no other address.
 *
 * Every method throws UnembedException when the service fails or is too slow.
 */
final class ServiceClient {

  private const SECONDS_OF_REST = 60;

  /**
   * When this process may call a service again after a time-out, by its URL.
   *
   * A page of thirty paragraphs is thirty saves, which must not each wait.
   *
   * @var array<string, float>
   */
  private array $restsUntil = [];

  public function __construct(
    private readonly ClientInterface $http,
    private readonly ConfigFactoryInterface $config,
    private readonly FileRules $rules,
  ) {}

  /**
   * Whether a URL can be a service's. A query or password would end up in logs.
   */
  public static function isServiceUrl(string $url): bool {
    return preg_match('~\Ahttps?://[^\s/?#@]+(/[^\s?#]*)?\z~i', $url) === 1 && parse_url($url) !== FALSE;
  }

  /**
   * Whether a service is set.
   */
  public function isConfigured(): bool {
    return $this->setting('url') !== '';
  }

  /**
   * Gives the time by which calls that start now must all have ended.
   */
  public function deadline(): float {
    return microtime(TRUE) + max(1, (int) $this->setting('timeout'));
  }

  /**
   * Makes sure that the service is healthy, and takes the key and the policy.
   */
  public function check(): void {
    $deadline = $this->deadline();
    $this->send('GET', 'health', $deadline, []);
    $this->sanitize('status-report', ['check' => '<p>Check</p>'], $deadline);
  }

  /**
   * Has the images of a document extracted.
   *
   * @param string $id
   *   The document's name in the service's usage records.
   * @param array<string, string> $fields
   *   Its HTML, by field.
   * @param float $deadline
   *   When to give up.
   * @param array<string, string> $query
   *   Parameters that take the place of the settings.
   */
  public function sanitize(string $id, array $fields, float $deadline, array $query = []): Answer {
    $body = json_encode(['id' => $id, 'fields' => $fields], JSON_UNESCAPED_SLASHES | JSON_UNESCAPED_UNICODE)
      ?: throw new UnembedException('The text is not valid UTF-8.', UnembedException::REFUSED);
    $query += array_filter(['policy' => $this->setting('policy') ?: 'none', 'types' => $this->rules->types()]);
    $answer = $this->post($body, $query, array_keys($fields), $deadline);
    $isAccepted = array_filter($answer->records, fn (FileRecord $record): bool => !$this->rules->accepts($record->name)) === [];
    // The service's own choice of types holds, unless it has attachments.
    return $isAccepted ? $answer : $this->post($body, $query + ['types' => Kind::Image->value], array_keys($fields), $deadline);
  }

  /**
   * Downloads a file by its name, whatever URL the service wrote for it.
   */
  public function download(FileName $name, string $path, float $deadline): void {
    $this->send('GET', "files/$name", $deadline, ['sink' => $path])->getBody()->close();
  }

  /**
   * Posts a document, and checks that the answer has the named fields.
   */
  private function post(string $body, array $query, array $names, float $deadline): Answer {
    $options = ['query' => $query, 'headers' => ['Content-Type' => 'application/json'], 'body' => $body, 'expect' => FALSE];
    $answer = json_decode((string) $this->send('POST', 'sanitize', $deadline, $options)->getBody(), TRUE);
    $texts = is_array($answer['fields'] ?? NULL) ? array_filter($answer['fields'], is_string(...)) : [];
    if (array_diff($names, array_keys($texts)) !== [] || !is_array($answer['files'] ?? NULL)) {
      throw new UnembedException('The answer is not that of an Unembed service.');
    }
    $findings = array_filter((array) ($answer['findings'] ?? []), static fn (mixed $finding): bool => is_string($finding['code'] ?? NULL) && is_string($finding['message'] ?? NULL));
    return new Answer($texts, array_map(FileRecord::fromJson(...), array_values($answer['files'])), array_column($findings, 'message', 'code'));
  }

  /**
   * Sends one request.
   *
   * @param string $method
   *   The HTTP method.
   * @param string $route
   *   What follows /api/.
   * @param float $deadline
   *   When to give up.
   * @param array<string, mixed> $options
   *   Guzzle's request options.
   */
  private function send(string $method, string $route, float $deadline, array $options): ResponseInterface {
    [$url, $key] = [$this->setting('url'), $this->setting('key')];
    if (!self::isServiceUrl($url)) {
      throw new UnembedException('The service URL must be an http(s) URL with no query or password.');
    }
    // Guzzle would quote a faulty header in its message.
    if (preg_match('/[^ -~]/', $key) === 1) {
      throw new UnembedException('The key has a character that no function key has.');
    }
    if (microtime(TRUE) < ($this->restsUntil[$url] ?? 0)) {
      throw new UnembedException('The service was not called, as it has just timed out.');
    }
    $seconds = $deadline - microtime(TRUE);
    if ($seconds < 0.01) {
      throw new UnembedException('The service timed out.');
    }

    if ($key !== '') {
      $options['headers']['x-functions-key'] = $key;
    }
    // A redirect would take the key and the content to another host.
    $options += ['allow_redirects' => FALSE, 'http_errors' => FALSE, 'timeout' => $seconds];
    try {
      $response = $this->http->request($method, preg_replace('~(/api)?/*\z~', '', $url) . "/api/$route", $options);
    }
    catch (GuzzleException $exception) {
      if ($deadline - microtime(TRUE) < 0.1) {
        $this->restsUntil[$url] = microtime(TRUE) + self::SECONDS_OF_REST;
      }
      throw new UnembedException('The service did not answer: ' . preg_replace('~ \(see https://curl\S+\)~', '', $exception->getMessage()) . '.');
    }

    if ($response->getStatusCode() !== 200) {
      $detail = json_decode($response->getBody()->read(4096), TRUE)['detail'] ?? NULL;
      $detail = is_string($detail) ? ' ' . str_replace($key, '…', $detail) : '';
      $code = in_array($response->getStatusCode(), [413, 422], TRUE) ? UnembedException::REFUSED : 0;
      throw new UnembedException("The service answered {$response->getStatusCode()} to $method /api/$route.$detail", $code);
    }
    return $response;
  }

  /**
   * Reads a setting, with any override from settings.php.
   */
  private function setting(string $name): string {
    return trim((string) $this->config->get('unembed.settings')->get($name));
  }

}
