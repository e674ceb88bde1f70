<?php

declare(strict_types=1);

namespace Drupal\unembed\Text;

/**
 * What an embedded payload seems to be. Attachments are named as in --types.
 */
enum Kind: string {

  case Image = 'images';
  case Svg = 'svg';
  case Document = 'documents';
  case Media = 'media';
  case Font = 'fonts';
  case Other = 'other';

  /**
   * Whether the site takes this kind only where its settings allow it.
   */
  public function isAttachment(): bool {
    return in_array($this, [self::Document, self::Media, self::Font], TRUE);
  }

  /**
   * Gives the kind of a media type.
   */
  public static function ofMediaType(string $type): self {
    return match (1) {
      preg_match('~image.*svg~i', $type) => self::Svg,
      preg_match('~pdf|rtf|officedocument|opendocument|ms-?(word|excel|powerpoint)|zip|\b[we]mf~i', $type) => self::Document,
      preg_match('~\bimage\b~i', $type) => self::Image,
      preg_match('~\b(audio|video)\b~i', $type) => self::Media,
      preg_match('~font~i', $type) => self::Font,
      default => self::Other,
    };
  }

  /**
   * Gives the kind of a file by its first 16 bytes, if they tell.
   */
  public static function ofBytes(string $start): ?self {
    return match (1) {
      preg_match('~\A(\x89PNG|\xFF\xD8\xFF|GIF8|RIFF....WEBP|BM....\0\0|II\*\0|MM\0\*|\0\0\x01\0|....ftyp(avi|hei|hev|mif|msf|miaf|MA1))~s', $start) => self::Image,
      preg_match('~\A<svg~', $start) => self::Svg,
      preg_match('~\A(%PDF|\{.rtf|PK\x03\x04|\xD0\xCF\x11\xE0|\xD7\xCD\xC6\x9A|[\x01\x02]\0\x09\0|\x01\0\0\0)~', $start) => self::Document,
      preg_match('~\A(ID3|\xFF[\xE0-\xFB]|OggS|fLaC|\x1A\x45\xDF\xA3|RIFF|....ftyp)~s', $start) => self::Media,
      preg_match('~\A(wOF[F2]|OTTO|ttcf|\0\x01\0\0)~', $start) => self::Font,
      default => NULL,
    };
  }

}
