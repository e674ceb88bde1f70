<?php

declare(strict_types=1);

namespace Unembed\Tests;

use Drupal\paragraphs\Entity\Paragraph;
use Drupal\taxonomy\Entity\Term;
use Symfony\Component\Process\InputStream;
use Unembed\Support\Picture;
use Unembed\Support\Skipped;
use Unembed\Support\TestCase;

/**
 * The command unembed:migrate, with the tool and with the service.
 */
final class OneCommandTest extends TestCase {

  private const CUT_IMAGE = '<img src="data:image/png;base64,iVBORw0KGgo">';

  public function testWithTheTool(): void {
    $this->assertThereAndBack($this->withTool(...));
  }

  public function testWithTheService(): void {
    $this->assertThereAndBack($this->withService(...));
  }

  public function testDryRunAndDecliningChangeNothing(): void {
    $picture = new Picture(1);
    $node = $this->article($picture->embedded() . self::CUT_IMAGE, ['title' => 'Cut']);
    $before = $this->snapshot();
    $output = $this->drush([...$this->withTool(), '--dry-run']);
    $this->drush([...$this->withTool(), '--no'], 1);

    self::assertContains('The files will be public', $output);
    self::assertContains("\"Cut\" {$this->site->url}/node/{$node->id()}: truncated", $output);
    self::assertSame([$before, NULL, ['.', '..']], [$this->snapshot(), $picture->file(), scandir($this->folder)]);
  }

  public function testFiltersSelectCells(): void {
    $image = (new Picture(1))->embedded();
    $this->article($image, ['field_notes' => self::text($image)]);
    $this->article($image, ['type' => 'page', 'status' => FALSE]);
    $this->edit($this->article('English'), ['body' => self::text($image), 'status' => FALSE], newRevision: FALSE, langcode: 'fr');
    Term::create(['vid' => 'tags', 'name' => 'Tag', 'description' => self::text($image)])->save();
    $arguments = $this->withService();

    self::assertContains('none of: ', $this->drush([...$arguments, '--bundle=articel'], 1));
    self::assertContains('Left out by the filters', $this->drush([...$arguments, '--field=field_notes']));
    self::assertSame(['node body' => 6, 'taxonomy_term description' => 2], $this->cellsLeft());
    $this->drush([...$arguments, '--entity-type=node', '--status=published']);
    self::assertSame(['node body' => 4, 'taxonomy_term description' => 2], $this->cellsLeft());
    $this->drush([...$arguments, '--bundle=page,tags']);
    self::assertSame(['node body' => 2], $this->cellsLeft());
    $this->drush([...$arguments, '--status=unpublished']);
    self::assertContains('There is nothing to migrate.', $this->drush($arguments));
  }

  public function testParagraphIsSelectedByItsPage(): void {
    $this->site->hasParagraphs() || throw new Skipped('The site lacks Paragraphs.');
    [$open, $hidden] = [new Picture(1), new Picture(2)];
    foreach ([[$open, TRUE], [$hidden, FALSE]] as [$picture, $status]) {
      $this->article('Text', ['uid' => 1, 'status' => $status, 'field_sections' => [Paragraph::create(['type' => 'text', 'field_text' => self::text($picture->embedded())])]]);
    }
    $this->drush([...$this->withService(), '--bundle=article', '--status=published']);

    self::assertSame([1, NULL], [(int) $open->file()->getOwnerId(), $hidden->file()]);
  }

  public function testKilledRunIsFinishedByTheNextAndRolledBackAsOne(): void {
    $picture = new Picture(1);
    array_map(fn (int $number): object => $this->article("$number {$picture->embedded()}"), range(1, 60));
    $before = $this->snapshot();
    $arguments = $this->withTool();
    $this->killWhen($arguments, fn (): bool => glob("$this->folder/runs/*/site.jsonl") !== []);
    $this->killWhen($arguments, static fn (): bool => (bool) \Drupal::database()->select('file_usage')->countQuery()->execute()->fetchField());
    $output = $this->drush($arguments);

    self::assertContains('Go on with the interrupted migration', $output);
    self::assertSame([[], 1], [$this->cellsLeft(), count(glob("$this->folder/runs/*"))]);
    $this->rollBackAsPrinted($output);
    self::assertSame($before, $this->snapshot());
  }

  public function testRunThatWaitedForItsAnswerKeepsTheExportOfOneThatFinished(): void {
    $this->article('<p>Kept</p>' . (new Picture(1))->embedded());
    $before = $this->snapshot();
    $this->drush($this->withService("{$this->servers->faulty}/none"), 1);
    [$arguments, $keys] = [$this->withService(), new InputStream()];
    $waiting = $this->site->drush($arguments, $this->folder, asks: TRUE)->setPty(TRUE)->setInput($keys);
    $waiting->start();
    $waiting->waitUntil(static fn (): bool => str_contains($waiting->getOutput() . $waiting->getErrorOutput(), 'Go on with'));
    $output = $this->drush($arguments);
    // Drush 13 takes one key at a time, and shows that it has.
    $waiting->getOutput();
    $keys->write('y');
    $waiting->waitUntil(static fn (): bool => TRUE);
    $keys->write("\n");
    $keys->close();

    self::assert($waiting->wait() === 0, $waiting->getOutput() . $waiting->getErrorOutput());
    $this->rollBackAsPrinted($output);
    self::assertSame($before, $this->snapshot());
  }

  public function testServiceThatChangesTextIsFoundOut(): void {
    $this->article('<p>Kept</p>' . (new Picture(1))->embedded());
    $before = $this->snapshot();

    self::assertContains('changed more than the images', $this->drush($this->withService("{$this->servers->faulty}/none"), 1));
    self::assertSame($before, $this->snapshot());
  }

  public function testWrongCallsAreExplained(): void {
    $this->article((new Picture(1))->embedded());

    self::assertContains('no unembed tool on the PATH, and no service', $this->drush($this->withService(''), 1));
    self::assertContains('is not a program', $this->drush(['unembed:migrate', '--executable=missing'], 1));
    self::assertContains('is in the web root', $this->drush(['unembed:migrate', "--dir={$this->site->root}/sites/default/files/runs"], 1));
  }

  /**
   * Migrates every spelling, and rolls back with the command that was printed.
   */
  private function assertThereAndBack(callable $arguments): void {
    $cases = self::extractionCases();
    $nodes = array_map($this->article(...), array_column($cases, 0));
    $cut = $this->article(self::CUT_IMAGE, ['title' => 'Cut']);
    $before = $this->snapshot();
    $output = $this->drush($arguments());

    array_map(fn (object $node, array $case) => self::assertSame($case[1], $this->reload($node)->body->value), $nodes, $cases);
    self::assertSame(1, substr_count($output, "\"Cut\" {$this->site->url}/node/{$cut->id()}: truncated"));
    self::assertContains('is still embedded', $output);
    self::assertSame(0700, fileperms(glob("$this->folder/runs/*")[0]) & 0777);
    $this->rollBackAsPrinted($output);
    self::assertSame($before, $this->snapshot());
  }

  /**
   * Gives the command line that uses the tool.
   */
  private function withTool(): array {
    return ['unembed:migrate', '--dir=runs', "--executable={$this->servers->tool}"];
  }

  /**
   * Sets a service, and gives the command line that uses it.
   */
  private function withService(?string $url = NULL): array {
    $this->useService($url);
    return ['unembed:migrate', '--dir=runs'];
  }

  /**
   * Runs the rollback command in a migration's output.
   */
  private function rollBackAsPrinted(string $output): void {
    self::assertSame(1, preg_match('~^drush --uri=(\S+) (unembed:rollback .+)$~m', $output, $command));
    $this->drush(explode(' ', $command[2]), url: $command[1]);
  }

  /**
   * Counts the cells that still hold a payload, by entity type and field.
   */
  private function cellsLeft(): array {
    $rows = $this->drushJson(['unembed:scan']);
    return array_combine(array_map(static fn (array $row): string => "$row[entity_type] $row[field]", $rows), array_column($rows, 'cells'));
  }

}
