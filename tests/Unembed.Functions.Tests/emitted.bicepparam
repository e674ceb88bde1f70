// What a deployment would emit, evaluated for DeploymentTests.
using none

import { appSettings } from '../../infra/app-settings.bicep'
import { fileHeaders, recordings } from '../../infra/front-door.bicep'
import { containerNames, expiryRules, tableNames } from '../../infra/storage.bicep'

var clientId = '0a1b2c3d-0000-4000-8000-000000000001'
var insights = 'InstrumentationKey=none'
var origins = ['https://cms.example', 'https://staging.example']
var endpoints = {
  blob: 'https://site.blob.example/'
  queue: 'https://site.queue.example/'
  table: 'https://site.table.example/'
}

param settings = appSettings(clientId, endpoints, insights, 'https://cdn.example/files/', origins)
param defaultSettings = appSettings(clientId, endpoints, insights, '', [])
param storageNames = [...map(items(containerNames), item => item.value), ...tableNames]
param expiry = expiryRules(7, 30)
param noExpiry = expiryRules(0, 0)
param headers = fileHeaders
param player = recordings
