metadata description = 'The storage account: private containers and tables, reachable with Microsoft Entra identities only.'

@export()
type Endpoints = {
  blob: string
  queue: string
  table: string
}

param name string
param location string
param tags { *: string }
param sku string
param softDeleteDays int
param uploadRetentionDays int
param scratchRetentionDays int

@export()
var containerNames = {
  exports: 'unembed-exports'
  files: 'unembed-files'
  migrations: 'unembed-migrations'
  secrets: 'unembed-secrets'
}

@export()
var tableNames = ['UnembedFiles', 'UnembedUsage']

var packageContainer = 'app-package'

@export()
func expiryRules(uploadDays int, scratchDays int) array =>
  map(
    filter(
      [
        { name: 'uploads', prefix: '${containerNames.exports}/uploads/', days: uploadDays }
        { name: 'scratch', prefix: '${containerNames.migrations}/_work/', days: scratchDays }
      ],
      rule => rule.days > 0
    ),
    rule => {
      name: rule.name
      type: 'Lifecycle'
      enabled: true
      definition: {
        filters: { blobTypes: ['blockBlob'], prefixMatch: [rule.prefix] }
        actions: { baseBlob: { delete: { daysAfterModificationGreaterThan: rule.days } } }
      }
    }
  )

var expiry = expiryRules(uploadRetentionDays, scratchRetentionDays)

resource account 'Microsoft.Storage/storageAccounts@2025-01-01' = {
  name: name
  location: location
  tags: tags
  kind: 'StorageV2'
  sku: { name: sku }
  properties: {
    allowBlobPublicAccess: false
    allowCrossTenantReplication: false
    allowSharedKeyAccess: false
    defaultToOAuthAuthentication: true
    minimumTlsVersion: 'TLS1_2'
    supportsHttpsTrafficOnly: true
  }
}

resource blobService 'Microsoft.Storage/storageAccounts/blobServices@2025-01-01' = {
  parent: account
  name: 'default'
  properties: {
    deleteRetentionPolicy: { enabled: true, days: softDeleteDays }
    containerDeleteRetentionPolicy: { enabled: true, days: softDeleteDays }
  }
}

resource lifecycle 'Microsoft.Storage/storageAccounts/managementPolicies@2025-01-01' = if (!empty(expiry)) {
  parent: account
  name: 'default'
  properties: { policy: { rules: expiry } }
}

resource containers 'Microsoft.Storage/storageAccounts/blobServices/containers@2025-01-01' = [
  for container in [packageContainer, ...map(items(containerNames), item => item.value)]: {
    parent: blobService
    name: container
    properties: { publicAccess: 'None' }
  }
]

resource tableService 'Microsoft.Storage/storageAccounts/tableServices@2025-01-01' = {
  parent: account
  name: 'default'
}

resource tables 'Microsoft.Storage/storageAccounts/tableServices/tables@2025-01-01' = [
  for table in tableNames: {
    parent: tableService
    name: table
  }
]

output name string = account.name
output packageContainer string = packageContainer
output endpoints Endpoints = {
  blob: account.properties.primaryEndpoints.blob
  queue: account.properties.primaryEndpoints.queue
  table: account.properties.primaryEndpoints.table
}
