metadata description = 'Front Door, which serves and caches the files straight from their private container.'

import { containerNames } from 'storage.bicep'

param name string
param tags { *: string }
param accountName string
param customDomain string

var blobDataReader = '2a2b9908-6ea1-4ae2-8e65-a410df84e7d1'
var readBlobs = 'Microsoft.Storage/storageAccounts/blobServices/containers/blobs/read'
var blobHost = split(account.properties.primaryEndpoints.blob, '/')[2]

// What the app's file route adds, and a blob cannot carry.
@export()
var fileHeaders = {
  'Content-Security-Policy': 'default-src \'none\'; style-src \'unsafe-inline\'; img-src data:; font-src data:; sandbox'
  'X-Content-Type-Options': 'nosniff'
  // Fonts and players need this, and whoever has the URL can read the file anyway.
  'Access-Control-Allow-Origin': '*'
}

// Opened as a page, a recording gets the browser's own player, which must be able to load it.
@export()
var recordings = {
  extensions: ['aac', 'avi', 'flac', 'm4a', 'mkv', 'mov', 'mp3', 'mp4', 'ogg', 'ogv', 'wav', 'webm']
  policy: 'default-src \'none\'; media-src \'self\'; sandbox allow-same-origin'
}

resource account 'Microsoft.Storage/storageAccounts@2025-01-01' existing = {
  name: accountName
}

resource files 'Microsoft.Storage/storageAccounts/blobServices/containers@2025-01-01' existing = {
  name: '${accountName}/default/${containerNames.files}'
}

resource profile 'Microsoft.Cdn/profiles@2025-06-01' = {
  name: name
  location: 'global'
  tags: tags
  sku: { name: 'Standard_AzureFrontDoor' }
  identity: { type: 'SystemAssigned' }
}

// A visitor's query reaches storage, and a file is secret only while its name is. So this reader may not list.
resource reader 'Microsoft.Authorization/roleAssignments@2022-04-01' = {
  scope: files
  name: guid(files.id, profile.id, blobDataReader)
  properties: {
    principalId: profile.identity.principalId
    principalType: 'ServicePrincipal'
    roleDefinitionId: subscriptionResourceId('Microsoft.Authorization/roleDefinitions', blobDataReader)
    conditionVersion: '2.0'
    condition: '((!(ActionMatches{\'${readBlobs}\'} AND SubOperationMatches{\'Blob.List\'})))'
  }
}

resource endpoint 'Microsoft.Cdn/profiles/afdEndpoints@2025-06-01' = {
  parent: profile
  name: name
  location: 'global'
  tags: tags
  properties: { enabledState: 'Enabled' }
}

resource origins 'Microsoft.Cdn/profiles/originGroups@2025-06-01' = {
  parent: profile
  name: 'storage'
  properties: {
    loadBalancingSettings: { sampleSize: 4, successfulSamplesRequired: 3 }
    authentication: { type: 'SystemAssignedIdentity', scope: 'https://storage.azure.com/.default' }
  }
}

resource origin 'Microsoft.Cdn/profiles/originGroups/origins@2025-06-01' = {
  parent: origins
  name: 'blobs'
  properties: { hostName: blobHost, originHostHeader: blobHost, enforceCertificateNameCheck: true }
}

resource rules 'Microsoft.Cdn/profiles/ruleSets@2025-06-01' = {
  parent: profile
  name: 'files'
}

resource headers 'Microsoft.Cdn/profiles/ruleSets/rules@2025-06-01' = {
  parent: rules
  name: 'headers'
  properties: {
    order: 1
    actions: [
      // Storage takes a token only from a request that names a version of its API.
      overwrite('ModifyRequestHeader', 'x-ms-version', '2023-11-03')
      ...map(items(fileHeaders), header => overwrite('ModifyResponseHeader', header.key, header.value))
    ]
  }
}

resource player 'Microsoft.Cdn/profiles/ruleSets/rules@2025-06-01' = {
  parent: rules
  name: 'player'
  properties: {
    order: 2
    conditions: [
      {
        name: 'UrlFileExtension'
        parameters: {
          typeName: 'DeliveryRuleUrlFileExtensionMatchConditionParameters'
          operator: 'RegEx'
          matchValues: ['^(${join(recordings.extensions, '|')})$']
        }
      }
    ]
    actions: [overwrite('ModifyResponseHeader', 'Content-Security-Policy', recordings.policy)]
  }
  dependsOn: [headers]
}

resource domain 'Microsoft.Cdn/profiles/customDomains@2025-06-01' = if (!empty(customDomain)) {
  parent: profile
  name: 'files'
  properties: {
    hostName: customDomain
    tlsSettings: { certificateType: 'ManagedCertificate', minimumTlsVersion: 'TLS12' }
  }
}

resource route 'Microsoft.Cdn/profiles/afdEndpoints/routes@2025-06-01' = {
  parent: endpoint
  name: 'files'
  properties: {
    originGroup: { id: origins.id }
    originPath: '/${containerNames.files}'
    patternsToMatch: ['/*']
    customDomains: empty(customDomain) ? [] : [{ id: domain.id }]
    linkToDefaultDomain: 'Enabled'
    ruleSets: [{ id: rules.id }]
    supportedProtocols: ['Http', 'Https']
    httpsRedirect: 'Enabled'
    forwardingProtocol: 'HttpsOnly'
    // Each blob asks for a year. The query is part of the key, or an answer to ?comp=metadata could stand for the file.
    cacheConfiguration: { queryStringCachingBehavior: 'UseQueryString' }
  }
  dependsOn: [origin, player]
}

func overwrite(action string, header string, value string) object => {
  name: action
  parameters: {
    typeName: 'DeliveryRuleHeaderActionParameters'
    headerAction: 'Overwrite'
    headerName: header
    value: value
  }
}

output url string = 'https://${empty(customDomain) ? endpoint.properties.hostName : customDomain}/'
output dnsRecords string[] = empty(customDomain)
  ? []
  : [
      '${customDomain} CNAME ${endpoint.properties.hostName}'
      '_dnsauth.${customDomain} TXT ${domain!.properties.validationProperties.validationToken}'
    ]
