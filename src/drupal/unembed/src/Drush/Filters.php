<?php

declare(strict_types=1);

namespace Drupal\unembed\Drush;

use Drupal\Core\Entity\EntityTypeBundleInfoInterface;
use Drupal\unembed\Bulk\Selection;
use Drupal\unembed\Text\TextColumns;
use Drupal\unembed\UnembedException;

/**
 * Reads the options that select content. A misspelt name would select nothing.
 */
final class Filters {

  public function __construct(
    private readonly TextColumns $columns,
    private readonly EntityTypeBundleInfoInterface $bundles,
  ) {}

  /**
   * Gives the selection that a command's options make.
   *
   * @throws \Drupal\unembed\UnembedException
   */
  public function read(array $options): Selection {
    $types = array_keys($this->columns->storedTypes());
    $bundles = $fields = [];
    foreach ($types as $type) {
      array_push($bundles, ...array_map(strval(...), array_keys($this->bundles->getBundleInfo($type))));
      array_push($fields, ...array_column($this->columns->of($type), 'field'));
    }
    $states = self::names($options, 'status', ['published', 'unpublished']);
    return new Selection(
      self::names($options, 'entity-type', $types),
      self::names($options, 'bundle', $bundles),
      self::names($options, 'field', $fields),
      count($states) === 1 ? $states === ['published'] : NULL,
    );
  }

  /**
   * Splits an option into names that must be among the known ones.
   *
   * @return list<string>
   *   The names, in order and each once.
   */
  private static function names(array $options, string $option, array $known): array {
    $names = $options[$option] === NULL ? [] : array_unique(array_map(trim(...), explode(',', (string) $options[$option])));
    foreach (array_diff($names, $known) as $unknown) {
      throw new UnembedException("--$option has \"$unknown\", which is none of: " . implode(', ', array_unique($known)) . '.');
    }
    sort($names);
    return $names;
  }

}
