<?php

declare(strict_types=1);

namespace Drupal\unembed\Files;

use Drupal\Core\Config\ConfigFactoryInterface;
use Drupal\Core\StreamWrapper\StreamWrapperManagerInterface;
use Drupal\unembed\Text\Kind;
use Drupal\unembed\UnembedException;

/**
 * Says which files this site takes, and in which file system it keeps them.
 */
final class FileRules {

  public function __construct(
    private readonly ConfigFactoryInterface $config,
    private readonly StreamWrapperManagerInterface $streamWrappers,
  ) {}

  /**
   * Lists the kinds of file that the site takes.
   *
   * @return list<\Drupal\unembed\Text\Kind>
   *   Images, and the attachments that the settings allow.
   */
  public function kinds(): array {
    return [Kind::Image, Kind::Svg, ...$this->attachments()];
  }

  /**
   * Gives Unembed's "types" option for these kinds, unless its default does.
   */
  public function types(): ?string {
    $attachments = $this->attachments();
    return $attachments === [] ? NULL : implode(',', array_column([Kind::Image, ...$attachments], 'value'));
  }

  /**
   * Whether the site takes a file.
   */
  public function accepts(FileName $name): bool {
    return in_array($name->kind(), $this->kinds(), TRUE);
  }

  /**
   * Makes sure that the site takes a file.
   *
   * @throws \Drupal\unembed\UnembedException
   */
  public function check(FileName $name): void {
    if (!$this->accepts($name)) {
      throw new UnembedException("$name is an attachment, and this site takes no {$name->kind()->value}. Allow them under Attachments at /admin/config/content/unembed, or migrate without them.");
    }
  }

  /**
   * Gives the scheme for the files of a text: that of an upload in its editor.
   *
   * @throws \Drupal\unembed\UnembedException
   *   The site lacks that file system. No other may stand in for it.
   */
  public function schemeFor(?string $format): string {
    $upload = $format === NULL ? NULL : $this->config->get("editor.editor.$format")->get('image_upload');
    $scheme = $this->config->get('unembed.settings')->get('scheme')
      ?: (empty($upload['status']) ? NULL : $upload['scheme'] ?? NULL)
      ?: $this->config->get('system.file')->get('default_scheme');
    return $this->checked($scheme);
  }

  /**
   * Gives back a scheme that the site has.
   *
   * @throws \Drupal\unembed\UnembedException
   */
  public function checked(string $scheme): string {
    return $this->streamWrappers->isValidScheme($scheme)
      ? $scheme
      : throw new UnembedException("Files belong in $scheme://, which is not set up. Set file_private_path in settings.php, or choose a file system at /admin/config/content/unembed.");
  }

  /**
   * Gives the scheme for a file that text in any format may come to use.
   */
  public function strictestScheme(): string {
    $formats = str_replace('editor.editor.', '', $this->config->listAll('editor.editor.'));
    return array_reduce(array_map($this->schemeFor(...), $formats), self::stricter(...), $this->schemeFor(NULL));
  }

  /**
   * Gives the scheme for a file that two texts share.
   */
  public static function stricter(string $one, string $other): string {
    return $one === 'public' || $other === 'private' ? $other : $one;
  }

  /**
   * Lists the attachments that the settings allow.
   *
   * @return list<\Drupal\unembed\Text\Kind>
   *   Their kinds.
   */
  private function attachments(): array {
    $allowed = (array) $this->config->get('unembed.settings')->get('attachments');
    return array_values(array_filter(Kind::cases(), static fn (Kind $kind): bool => $kind->isAttachment() && in_array($kind->value, $allowed, TRUE)));
  }

}
