services:
  logger.channel.unembed:
    parent: logger.channel_base
    arguments: ['unembed']
  unembed.columns:
    class: Drupal\unembed\Text\TextColumns
    arguments: ['@entity_type.manager', '@entity_field.manager', '@plugin.manager.field.field_type']
  unembed.formats:
    class: Drupal\unembed\Text\TextFormats
    arguments: ['@config.factory']
  unembed.cells:
    class: Drupal\unembed\Text\CellStore
    arguments: ['@database', '@unembed.columns']
  unembed.passages:
    class: Drupal\unembed\Text\Passages
    arguments: ['@database', '@unembed.columns', '@unembed.cells']
  unembed.caches:
    class: Drupal\unembed\Content\EntityCaches
    arguments: ['@entity_type.manager', '@cache_tags.invalidator', '@cache_tags.invalidator.checksum', '@entity.memory_cache']
  unembed.items:
    class: Drupal\unembed\Content\Items
    arguments: ['@entity_type.manager', '@unembed.caches']
  unembed.rules:
    class: Drupal\unembed\Files\FileRules
    arguments: ['@config.factory', '@stream_wrapper_manager']
  unembed.files:
    class: Drupal\unembed\Files\InlineFiles
    arguments: ['@database', '@entity_type.manager', '@file_system', '@unembed.rules']
  unembed.urls:
    class: Drupal\unembed\Files\FileUrls
    arguments: ['@unembed.files', '@file_url_generator']
  unembed.usage:
    class: Drupal\unembed\Files\UsageCounter
    arguments: ['@unembed.columns', '@unembed.cells', '@unembed.files', '@file.usage']
  unembed.access:
    class: Drupal\unembed\Files\PrivateAccess
    arguments: ['@unembed.files', '@file.usage', '@entity_type.manager', '@current_user']
  unembed.scanner:
    class: Drupal\unembed\Bulk\Scanner
    arguments: ['@unembed.cells', '@unembed.passages', '@unembed.formats', '@unembed.rules', '@unembed.items']
  unembed.exporter:
    class: Drupal\unembed\Bulk\Exporter
    arguments: ['@unembed.cells', '@unembed.formats', '@unembed.rules', '@unembed.items']
  unembed.writer:
    class: Drupal\unembed\Bulk\ChangeWriter
    arguments: ['@database', '@unembed.cells', '@unembed.formats', '@unembed.urls', '@unembed.usage']
  unembed.importer:
    class: Drupal\unembed\Bulk\Importer
    arguments: ['@unembed.columns', '@unembed.rules', '@unembed.files', '@unembed.urls', '@unembed.items', '@unembed.writer', '@unembed.caches']
  unembed.adopter:
    class: Drupal\unembed\Bulk\Adopter
    arguments: ['@unembed.cells', '@unembed.passages', '@unembed.rules', '@unembed.files', '@unembed.urls', '@unembed.usage', '@unembed.writer', '@unembed.items', '@unembed.caches']
  unembed.compactor:
    class: Drupal\unembed\Bulk\Compactor
    arguments: ['@database', '@unembed.columns']
  unembed.client:
    class: Drupal\unembed\Service\ServiceClient
    arguments: ['@http_client', '@config.factory', '@unembed.rules']
  unembed.text_extractor:
    class: Drupal\unembed\Service\TextExtractor
    arguments: ['@unembed.client', '@unembed.formats', '@unembed.rules', '@unembed.files', '@unembed.urls', '@file_system']
  unembed.warnings:
    class: Drupal\unembed\Service\Warnings
    arguments: ['@logger.channel.unembed', '@messenger', '@request_stack']
  unembed.retries:
    class: Drupal\unembed\Service\Retries
    arguments: ['@queue', '@entity_type.manager', '@unembed.cells', '@unembed.text_extractor', '@unembed.urls', '@unembed.writer', '@unembed.caches', '@unembed.warnings']
  unembed.extractor:
    class: Drupal\unembed\Service\EntityExtractor
    arguments: ['@unembed.columns', '@unembed.client', '@unembed.text_extractor', '@unembed.retries', '@unembed.warnings', '@current_user']
  Drupal\unembed\Hook\AdminHooks:
    class: Drupal\unembed\Hook\AdminHooks
    arguments: ['@unembed.client', '@queue']
  Drupal\unembed\Hook\DisplayHooks:
    class: Drupal\unembed\Hook\DisplayHooks
    arguments: ['@unembed.access']
  Drupal\unembed\Hook\EntityHooks:
    class: Drupal\unembed\Hook\EntityHooks
    arguments: ['@unembed.extractor', '@unembed.usage']
