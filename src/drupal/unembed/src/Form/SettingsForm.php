<?php

declare(strict_types=1);

namespace Drupal\unembed\Form;

use Drupal\Component\Utility\Html;
use Drupal\Core\Form\ConfigFormBase;
use Drupal\Core\Form\FormStateInterface;
use Drupal\Core\StreamWrapper\StreamWrapperInterface;
use Drupal\filter\Entity\FilterFormat;
use Drupal\filter\FilterFormatInterface;
use Drupal\unembed\Service\ServiceClient;
use Drupal\unembed\Text\Kind;

/**
 * Sets the service that is called on save, and which files go where.
 */
final class SettingsForm extends ConfigFormBase {

  private const CONFIG = 'unembed.settings';

  /**
   * {@inheritdoc}
   */
  public function getFormId(): string {
    return 'unembed_settings';
  }

  /**
   * {@inheritdoc}
   */
  protected function getEditableConfigNames(): array {
    return [self::CONFIG];
  }

  /**
   * {@inheritdoc}
   */
  public function buildForm(array $form, FormStateInterface $form_state): array {
    $config = $this->config(self::CONFIG);
    $hasKey = (string) $config->get('key') !== '';
    $form['url'] = [
      '#type' => 'url',
      '#title' => $this->t('Service URL'),
      '#description' => $this->t('Such as https://example.azurewebsites.net. Leave it empty to extract nothing on save.'),
      '#default_value' => $config->get('url'),
    ];
    $form['key'] = [
      '#type' => 'password',
      '#title' => $this->t('Function key'),
      '#description' => $hasKey
        ? $this->t('A key is stored. Leave this empty to keep it.')
        : $this->t('A key entered here is exported with the configuration. To avoid that, set it in settings.php.'),
      '#maxlength' => 512,
      '#attributes' => ['autocomplete' => 'new-password'],
    ];
    $form['remove_key'] = [
      '#type' => 'checkbox',
      '#title' => $this->t('Remove the stored key'),
      '#access' => $hasKey,
    ];
    $form['policy'] = [
      '#type' => 'textfield',
      '#title' => $this->t('Policy'),
      '#description' => $this->t('With <em>none</em>, only the images change. Any other policy of the service also filters the text that holds them, for good.'),
      '#default_value' => $config->get('policy'),
      '#required' => TRUE,
    ];
    $form['timeout'] = [
      '#type' => 'number',
      '#title' => $this->t('Time-out'),
      '#description' => $this->t('How long saving one entity may wait for the service. After that it is saved with its images embedded, and cron tries again.'),
      '#field_suffix' => $this->t('seconds'),
      '#default_value' => $config->get('timeout'),
      '#min' => 1,
      '#max' => 230,
      '#required' => TRUE,
    ];
    $form['skipped_formats'] = [
      '#type' => 'checkboxes',
      '#title' => $this->t('Text formats to leave alone on save'),
      '#description' => $this->t('Whoever can write in another format can add files to this site. Plain text is always left alone.'),
      '#options' => array_map(static fn (FilterFormatInterface $format): string => Html::escape((string) $format->label()), array_diff_key(FilterFormat::loadMultiple(), ['plain_text' => TRUE])),
      '#default_value' => $config->get('skipped_formats'),
    ];
    $form['scheme'] = [
      '#type' => 'select',
      '#title' => $this->t('File system for new files'),
      '#description' => $this->t('Whoever has the URL of a public file can read it, even if its content is unpublished. Access to a private file follows access to the content.'),
      '#empty_option' => $this->t('As for images uploaded in the text format'),
      '#options' => \Drupal::service('stream_wrapper_manager')->getNames(StreamWrapperInterface::WRITE_VISIBLE),
      '#default_value' => $config->get('scheme'),
    ];
    $form['attachments'] = [
      '#type' => 'checkboxes',
      '#title' => $this->t('Attachments'),
      '#description' => $this->t('These stay embedded unless allowed here. Mind that a document can be private.'),
      '#options' => [
        Kind::Document->value => $this->t('Documents: PDF, Office, OpenDocument, ZIP, WMF and EMF'),
        Kind::Media->value => $this->t('Audio and video'),
        Kind::Font->value => $this->t('Fonts'),
      ],
      '#default_value' => $config->get('attachments') ?? [],
    ];

    foreach (array_keys($form) as $name) {
      if ($this->configFactory()->get(self::CONFIG)->hasOverrides($name)) {
        $form[$name]['#description'] = $this->t('This is set in settings.php, which takes precedence.');
        $form[$name]['#disabled'] = TRUE;
      }
    }
    return parent::buildForm($form, $form_state);
  }

  /**
   * {@inheritdoc}
   */
  public function validateForm(array &$form, FormStateInterface $form_state): void {
    $url = (string) $form_state->getValue('url');
    if ($url !== '' && !ServiceClient::isServiceUrl($url)) {
      $form_state->setErrorByName('url', $this->t('Give an http or https URL with no query or password. The key has its own field.'));
    }
    parent::validateForm($form, $form_state);
  }

  /**
   * {@inheritdoc}
   */
  public function submitForm(array &$form, FormStateInterface $form_state): void {
    $config = $this->config(self::CONFIG);
    $key = trim((string) $form_state->getValue('key'));
    if ($key !== '' || $form_state->getValue('remove_key')) {
      $config->set('key', $key);
    }
    $config
      ->set('url', (string) $form_state->getValue('url'))
      ->set('policy', trim($form_state->getValue('policy')))
      ->set('timeout', (int) $form_state->getValue('timeout'))
      ->set('skipped_formats', array_values(array_filter($form_state->getValue('skipped_formats'))))
      ->set('scheme', (string) $form_state->getValue('scheme'))
      ->set('attachments', array_values(array_filter($form_state->getValue('attachments'))))
      ->save();
    parent::submitForm($form, $form_state);
  }

}
