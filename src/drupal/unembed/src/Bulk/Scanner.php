<?php

declare(strict_types=1);

namespace Drupal\unembed\Bulk;

use Drupal\unembed\Content\Items;
use Drupal\unembed\Files\FileRules;
use Drupal\unembed\Text\CellAddress;
use Drupal\unembed\Text\CellStore;
use Drupal\unembed\Text\Kind;
use Drupal\unembed\Text\Passages;
use Drupal\unembed\Text\Payloads;
use Drupal\unembed\Text\TextFormats;

/**
 * Measures all that is embedded in the database, and says what must stay.
 */
final class Scanner {

  public function __construct(
    private readonly CellStore $cells,
    private readonly Passages $passages,
    private readonly TextFormats $formats,
    private readonly FileRules $rules,
    private readonly Items $items,
  ) {}

  /**
   * Scans the site.
   *
   * @param \Drupal\unembed\Bulk\Selection $selection
   *   What is to be migrated.
   * @param \Drupal\unembed\Bulk\Exposure|null $exposure
   *   Is told of each cell that would get files.
   */
  public function scan(Selection $selection = new Selection(), ?Exposure $exposure = NULL): Tally {
    $tally = new Tally();
    foreach ($this->cells->search(Payloads::LIKE) as $cell) {
      $address = $cell->address;
      $obstacle = $this->obstacleAt($address, $cell->format, $selection);
      $sizes = self::sizesByReason($cell->value, fn (Kind $kind): string => $obstacle ?? $this->reasonFor($kind));
      $tally->add($address->column->entityType, $address->column->field, $address, $sizes);
      if (isset($sizes[Tally::MOVES])) {
        $exposure?->add($address, $this->rules->schemeFor($cell->format));
      }
    }
    foreach ($this->passages->search(Payloads::LIKE) as $passage) {
      $reason = $passage->holder === 'config' ? 'Configuration' : 'Not formatted text';
      $tally->add($passage->holder, $passage->name, $passage->address, self::sizesByReason($passage->value, static fn (): string => $reason));
    }
    return $tally;
  }

  /**
   * Says why all the payloads of a cell stay, if they do.
   */
  private function obstacleAt(CellAddress $address, ?string $format, Selection $selection): ?string {
    return match (TRUE) {
      !$this->formats->isHtml($format) => 'Its text format shows HTML as plain text',
      !$selection->includes($address, $this->items) => 'Left out by the filters',
      default => NULL,
    };
  }

  /**
   * Says why a kind of payload stays in formatted text, unless it moves.
   */
  private function reasonFor(Kind $kind): string {
    return match (TRUE) {
      $kind === Kind::Svg => 'SVG: moves only with unembed migrate --svg',
      $kind === Kind::Other => 'Not a type that becomes a file',
      in_array($kind, $this->rules->kinds(), TRUE) => Tally::MOVES,
      default => "Attachments: allow $kind->value in the settings",
    };
  }

  /**
   * Measures the payloads of a text.
   *
   * @param string $text
   *   The text.
   * @param callable(\Drupal\unembed\Text\Kind): string $reasonFor
   *   Says why a kind of payload stays there.
   *
   * @return array<string, list<int>>
   *   Their sizes, by reason.
   */
  private static function sizesByReason(string $text, callable $reasonFor): array {
    $sizes = [];
    foreach (Payloads::in($text) as $kind => $size) {
      $sizes[$reasonFor($kind)][] = $size;
    }
    return $sizes;
  }

}
