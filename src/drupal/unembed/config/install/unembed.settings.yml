url: ''
key: ''
policy: none
timeout: 10
skipped_formats: {  }
scheme: ''
attachments: {  }
