<?php

declare(strict_types=1);

namespace Drupal\unembed\Drush;

use Drupal\unembed\UnembedException;
use GuzzleHttp\ClientInterface;
use GuzzleHttp\Exception\GuzzleException;
use Symfony\Component\HttpFoundation\RequestStack;

/**
 * The address that Drush was given. The URLs in content follow from its path.
 */
final class SiteAddress {

  /**
   * A file that every Drupal site serves, and to anyone.
   */
  private const LANDMARK = 'core/misc/drupal.js';

  public function __construct(
    private readonly RequestStack $requests,
    private readonly ClientInterface $http,
  ) {}

  /**
   * Gives the address, or NULL if Drush has none and has made one up.
   */
  public function get(): ?string {
    $request = $this->requests->getCurrentRequest();
    return $request->getHost() === 'default' ? NULL : $request->getSchemeAndHttpHost() . $request->getBasePath();
  }

  /**
   * Asks the web server whether the site is at the address.
   *
   * @return string|null
   *   Why that is in doubt, if it is.
   *
   * @throws \Drupal\unembed\UnembedException
   *   It is not there.
   */
  public function check(): ?string {
    $address = $this->get();
    if ($address === NULL) {
      return "Drush does not know the site's address, and takes it to be at the root of its domain. If it is in a subdirectory, give --uri=https://example.com/blog.";
    }
    try {
      $options = ['timeout' => 5, 'http_errors' => FALSE, 'allow_redirects' => FALSE];
      $status = $this->http->request('HEAD', "$address/" . self::LANDMARK, $options)->getStatusCode();
    }
    catch (GuzzleException) {
      return "$address did not answer, so check that it is the site's address, with any subdirectory.";
    }
    return match ($status) {
      200 => NULL,
      404 => throw new UnembedException("There is no Drupal site at $address: /" . self::LANDMARK . ' is not found there. Give --uri with any subdirectory, or --skip-url-check.'),
      default => "$address answered $status, so check that it is the site's address, with any subdirectory.",
    };
  }

}
