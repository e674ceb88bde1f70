unembed.settings:
  title: 'Unembed'
  description: 'Choose how embedded images become files.'
  route_name: unembed.settings
  parent: system.admin_config_content
