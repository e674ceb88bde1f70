<?php

declare(strict_types=1);

namespace Unembed\Tests;

use Drupal\comment\Entity\Comment;
use Drupal\paragraphs\Entity\Paragraph;
use Drupal\taxonomy\Entity\Term;
use Unembed\Support\Picture;
use Unembed\Support\Skipped;
use Unembed\Support\TestCase;

/**
 * Extraction on save, against unembed serve.
 */
final class SaveTest extends TestCase {

  public function testEveryFieldDeltaAndSummaryIsExtracted(): void {
    $this->useService();
    [$a, $b, $c] = [new Picture(1), new Picture(2), new Picture(3)];
    $node = $this->reload($this->article(self::text("<P>A &amp; B\r\n{$a->embedded()} ", 'basic_html', $b->embedded()), [
      'field_notes' => [self::text('None'), self::text($c->embedded() . $a->embedded())],
    ]));

    self::assertSame("<P>A &amp; B\r\n{$a->extracted()} ", $node->body->value);
    self::assertSame($b->extracted(), $node->body->summary);
    self::assertSame($c->extracted() . $a->extracted(), $node->field_notes[1]->value);
    $file = $a->file();
    self::assertSame(["public://inline-images/$a->name", 'image/png', strlen($a->bytes), TRUE], [$file->getFileUri(), $file->getMimeType(), (int) $file->getSize(), $file->isPermanent()]);
    self::assertSame(["editor node {$node->id()}" => 2], $a->usage());
    $this->cron();
    $this->assertShows("/node/{$node->id()}", $a, $c, $a);
    self::assertSame('', $this->log());
  }

  public function testOtherTranslationIsExtractedWithoutCountingAsEdited(): void {
    $picture = new Picture(1);
    $node = $this->edit($this->article('English'), ['body' => self::text($picture->embedded(), 'basic_html')], langcode: 'fr');
    $this->useService();
    $node = $this->edit($node, ['title' => 'New']);

    self::assertSame($picture->extracted(), $node->getTranslation('fr')->body->value);
    self::assertSame([TRUE, FALSE], [(bool) $node->isRevisionTranslationAffected(), (bool) $node->getTranslation('fr')->isRevisionTranslationAffected()]);
    self::assertSame(["editor node {$node->id()}" => 1], $picture->usage());
    $this->cron();
    $this->assertShows("/fr/node/{$node->id()}", $picture);
  }

  public function testBaseFieldAndEntityWithoutRevisionsAreExtracted(): void {
    $this->useService();
    $picture = new Picture(1);
    $term = Term::create(['vid' => 'tags', 'name' => 'Tag', 'description' => self::text($picture->embedded())]);
    $term->save();
    $comment = Comment::create(['entity_type' => 'node', 'entity_id' => $this->article('Text')->id(), 'field_name' => 'comment', 'comment_body' => self::text($picture->embedded())]);
    $comment->save();

    self::assertSame($picture->extracted(), $this->reload($term)->description->value);
    self::assertSame($picture->extracted(), $this->reload($comment)->comment_body->value);
    self::assertSame(["editor comment {$comment->id()}" => 1, "editor taxonomy_term {$term->id()}" => 1], $picture->usage());
  }

  public function testParagraphIsExtracted(): void {
    $this->site->hasParagraphs() || throw new Skipped('The site lacks Paragraphs.');
    $this->useService();
    $picture = new Picture(1);
    $paragraph = Paragraph::create(['type' => 'text', 'field_text' => self::text($picture->embedded(), 'basic_html')]);
    $node = $this->article('Text', ['field_sections' => [$paragraph]]);

    self::assertSame(["editor paragraph {$paragraph->id()}" => 1], $picture->usage());
    $this->assertShows("/node/{$node->id()}", $picture);
  }

  public function testImageThatTheServiceLeavesIsLogged(): void {
    $this->useService();
    $picture = new Picture(1);
    $cut = '<img src="' . substr($picture->uri(), 0, 122) . '">';
    $node = $this->article($cut . $picture->embedded());

    self::assertSame($cut . $picture->extracted(), $this->reload($node)->body->value);
    self::assertContains('The service found: truncated.', $this->log());
  }

  public function testNothingEmbeddedMakesNoCall(): void {
    $this->useService("{$this->servers->faulty}/none", ['skipped_formats' => ['restricted_html']]);
    $picture = new Picture(1);
    $this->article('<p>The data: 3, in base64, <img src="/a.png"> <a href="data:application/pdf;base64,JVBERi0x">');
    $this->article($picture->extracted(), ['title' => 'data:image/png;base64,iVBOR']);
    foreach (['plain_text', NULL, 'restricted_html'] as $format) {
      $this->article(self::text($picture->embedded(), $format));
    }

    self::assertSame([], $this->servers->takeRequests());
  }

  public function testPolicyIsAppliedOnlyWhenSet(): void {
    $picture = new Picture(1);
    $this->useService();
    self::assertContains('<script>', $this->article("<script>1</script>{$picture->embedded()}")->body->value);
    $this->useService(settings: ['policy' => 'safe']);
    self::assertSame($picture->extracted(), $this->article("<script>1</script>{$picture->embedded()}")->body->value);
  }

  public function testTextThatWouldOutgrowItsFieldStays(): void {
    $this->useService();
    $text = str_pad((new Picture(1, side: 1))->embedded(), 250, 'x');
    $node = $this->article('Text', ['field_short' => self::text($text)]);

    self::assertSame($text, $this->reload($node)->field_short->value);
    self::assertContains('longer than the field allows', $this->log());
  }

}
