metadata description = 'The Flex Consumption plan, the function app and its settings.'

import { appSettings } from 'app-settings.bicep'
import { Endpoints } from 'storage.bicep'

param name string
param location string
param tags { *: string }
param identityId string
param clientId string
param endpoints Endpoints
param packageContainer string
param insightsConnectionString string
param instanceMemoryMB int
param httpConcurrency int
param maximumInstanceCount int
param alwaysReadyHttp int
param alwaysReadyDurable int
param baseUrl string
param uploadOrigins string[]
@secure()
param settings object

var alwaysReady = [
  { name: 'http', instanceCount: alwaysReadyHttp }
  { name: 'durable', instanceCount: alwaysReadyDurable }
]

var ownSettings = appSettings(clientId, endpoints, insightsConnectionString, baseUrl, uploadOrigins)

resource plan 'Microsoft.Web/serverfarms@2025-03-01' = {
  name: name
  location: location
  tags: tags
  kind: 'functionapp'
  sku: { tier: 'FlexConsumption', name: 'FC1' }
  properties: { reserved: true }
}

resource app 'Microsoft.Web/sites@2025-03-01' = {
  name: name
  location: location
  tags: { ...tags, 'azd-service-name': 'app' }
  kind: 'functionapp,linux'
  identity: {
    type: 'UserAssigned'
    userAssignedIdentities: { '${identityId}': {} }
  }
  properties: {
    serverFarmId: plan.id
    httpsOnly: true
    keyVaultReferenceIdentity: identityId
    // Operators hold the master key. This keeps it from the host's /admin API, which reads and sets all other keys.
    // The property is documented, but missing from the published schema.
    #disable-next-line BCP037
    functionsRuntimeAdminIsolationEnabled: true
    functionAppConfig: {
      runtime: { name: 'dotnet-isolated', version: '10.0' }
      deployment: {
        storage: {
          type: 'blobContainer'
          value: '${endpoints.blob}${packageContainer}'
          authentication: { type: 'UserAssignedIdentity', userAssignedIdentityResourceId: identityId }
        }
      }
      scaleAndConcurrency: {
        instanceMemoryMB: instanceMemoryMB
        maximumInstanceCount: maximumInstanceCount
        triggers: { http: { perInstanceConcurrency: httpConcurrency } }
        alwaysReady: filter(alwaysReady, group => group.instanceCount > 0)
      }
    }
    siteConfig: {
      minTlsVersion: '1.2'
      // On this plan the host answers every CORS preflight itself, from this list. The app never sees one.
      cors: { allowedOrigins: uploadOrigins }
      appSettings: map(items(union(ownSettings, settings)), setting => { name: setting.key, value: setting.value })
    }
  }
}

// Code is deployed with a Microsoft Entra sign-in, so the publishing password stays off.
resource publishingPassword 'Microsoft.Web/sites/basicPublishingCredentialsPolicies@2025-03-01' = {
  parent: app
  name: 'scm'
  properties: { allow: false }
}

var deploymentHost = filter(app.properties.enabledHostNames, host => contains(host, '.scm.'))[0]

output name string = app.name
output url string = 'https://${app.properties.defaultHostName}'
output publishUrl string = 'https://${deploymentHost}/api/publish?RemoteBuild=false'
