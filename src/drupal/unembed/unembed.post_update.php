<?php

/**
 * @file
 * Updates of the Unembed module. Running any also empties the caches.
 */

declare(strict_types=1);

/**
 * Adds the settings for the file system and for attachments.
 */
function unembed_post_update_add_file_settings(): void {
  $settings = \Drupal::configFactory()->getEditable('unembed.settings');
  $settings->setData($settings->getRawData() + ['scheme' => '', 'attachments' => []])->save();
}
