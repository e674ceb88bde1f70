unembed.settings:
  type: config_object
  label: 'Unembed settings'
  mapping:
    url:
      type: string
      label: 'Service URL'
    key:
      type: string
      label: 'Function key'
    policy:
      type: string
      label: 'Policy'
    timeout:
      type: integer
      label: 'Seconds that a save may wait'
    skipped_formats:
      type: sequence
      label: 'Text formats left alone on save'
      sequence:
        type: string
        label: 'Text format'
    scheme:
      type: string
      label: 'File system for new files, or empty to follow the text format'
    attachments:
      type: sequence
      label: 'Attachments that may become files'
      sequence:
        type: string
        label: 'Group of file types'
