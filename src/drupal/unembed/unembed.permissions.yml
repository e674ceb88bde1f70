administer unembed:
  title: 'Administer Unembed'
  description: 'Choose the service that receives and rewrites content, and which files become public.'
  restrict access: true
