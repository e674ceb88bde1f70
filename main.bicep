metadata description = 'Unembed on Azure Functions: a Flex Consumption app, its storage account, its identity and Application Insights.'

@description('Starts the name of every resource. Lower-case letters and digits.')
@minLength(3)
@maxLength(11)
param name string = 'unembed'

@description('A region that offers the Flex Consumption plan.')
param location string = resourceGroup().location

@description('What stands before a file name in rewritten content, such as the address of a CDN. Empty: Front Door, or else the /api/files/ route of the app.')
param baseUrl string = ''

@description('Serves and caches the files from storage through Front Door, without the app. Anyone with a URL can read its file. It has a monthly fee.')
param frontDoor bool = false

@description('A host name of your own for the files, such as files.example.org. It turns Front Door on.')
param customDomain string = ''

@description('Origins whose editors may upload from the browser, such as https://cms.example.org.')
param uploadOrigins string[] = []

@description('Object ids of the Microsoft Entra users, groups or service principals who upload exports and download results.')
param operators string[] = []

@description('The memory of one instance. 512 MB is not offered: it cannot hold an export record of the default limit.')
param instanceMemoryMB 2048 | 4096 = 2048

@description('Requests that one instance takes at once. The Functions host holds several copies of each body, so behind Front Door the default fits bodies near the size limit. Without it, there must be room for the pictures of a page too.')
@minValue(1)
@maxValue(1000)
param httpConcurrency int = instanceMemoryMB / (frontDoor || !empty(customDomain) ? 512 : 128)

@description('How far the app may scale out.')
@minValue(1)
@maxValue(1000)
param maximumInstanceCount int = 40

@description('Instances kept warm for HTTP, so that saving in the CMS never waits for a cold start. They are billed while idle.')
@minValue(0)
param alwaysReadyHttp int = 0

@description('Instances kept warm for migrations. They are billed while idle.')
@minValue(0)
param alwaysReadyDurable int = 0

@description('The redundancy of the storage account.')
param storageSku 'Standard_LRS' | 'Standard_ZRS' | 'Standard_GRS' | 'Standard_GZRS' = 'Standard_GRS'

@description('For how many days a deleted or overwritten blob, or a deleted container, can be restored.')
@minValue(1)
@maxValue(365)
param softDeleteDays int = 30

@description('Days after which what migrate --server uploaded is deleted. 0 keeps it.')
@minValue(0)
param uploadRetentionDays int = 0

@description('Days after which the scratch data of an unfinished migration is deleted, so that resuming starts over. 0 keeps it.')
@minValue(0)
param scratchRetentionDays int = 0

@description('Who gets mail about failed migrations and 5xx answers. With nobody, there are no alert rules to pay for.')
param alertEmails string[] = []

@description('The most telemetry to take in a day, in GB. Past it, logs and alerts stop until the next day. 0 sets no cap.')
@minValue(0)
param dailyLogCapGB int = 0

@description('Further app settings, such as { Unembed__Selection__MinBytes: \'1024\' }. A deployment replaces all settings of the app.')
@secure()
param settings object = {}

@description('Tags for every resource.')
param tags { *: string } = {}

var suffix = uniqueString(resourceGroup().id, name)
var wantsFrontDoor = frontDoor || !empty(customDomain)
var hasPrivateFiles = toLower(string(settings.?Unembed__PrivateFiles ?? false)) == 'true'
var hasFrontDoor = wantsFrontDoor && hasPrivateFiles
  ? fail('Front Door serves files without a key, so it cannot go with Unembed__PrivateFiles.')
  : wantsFrontDoor
var filesUrl = empty(baseUrl) && hasFrontDoor ? cdn!.outputs.url : baseUrl

// User-assigned, so that its roles exist before the app first starts.
resource identity 'Microsoft.ManagedIdentity/userAssignedIdentities@2024-11-30' = {
  name: '${name}-identity'
  location: location
  tags: tags
}

module storage 'infra/storage.bicep' = {
  params: {
    name: '${name}${suffix}'
    location: location
    tags: tags
    sku: storageSku
    softDeleteDays: softDeleteDays
    uploadRetentionDays: uploadRetentionDays
    scratchRetentionDays: scratchRetentionDays
  }
}

module access 'infra/storage-access.bicep' = {
  params: {
    accountName: storage.outputs.name
    appPrincipalId: identity.properties.principalId
    operators: operators
  }
}

module monitoring 'infra/monitoring.bicep' = {
  params: {
    name: name
    location: location
    tags: tags
    appPrincipalId: identity.properties.principalId
    dailyCapGB: dailyLogCapGB
  }
}

module alerts 'infra/alerts.bicep' = if (!empty(alertEmails)) {
  params: {
    name: name
    location: location
    tags: tags
    workspaceId: monitoring.outputs.workspaceId
    emails: alertEmails
  }
}

module cdn 'infra/front-door.bicep' = if (hasFrontDoor) {
  params: {
    name: '${name}-${suffix}'
    tags: tags
    accountName: storage.outputs.name
    customDomain: customDomain
  }
}

module app 'infra/function-app.bicep' = {
  params: {
    name: '${name}-${suffix}'
    location: location
    tags: tags
    identityId: identity.id
    clientId: identity.properties.clientId
    endpoints: storage.outputs.endpoints
    packageContainer: storage.outputs.packageContainer
    insightsConnectionString: monitoring.outputs.connectionString
    instanceMemoryMB: instanceMemoryMB
    httpConcurrency: httpConcurrency
    maximumInstanceCount: maximumInstanceCount
    alwaysReadyHttp: alwaysReadyHttp
    alwaysReadyDurable: alwaysReadyDurable
    baseUrl: filesUrl
    uploadOrigins: uploadOrigins
    settings: settings
  }
  dependsOn: [access]
}

@description('The name of the function app, to deploy the code to.')
output appName string = app.outputs.name

@description('The address of the service.')
output url string = app.outputs.url

@description('Where to post the archive of the code.')
output publishUrl string = app.outputs.publishUrl

@description('The DNS records that a custom domain needs.')
output dnsRecords string[] = hasFrontDoor ? cdn!.outputs.dnsRecords : []

@description('What to decide before any content is rewritten.')
output warnings string[] = empty(baseUrl) && empty(customDomain)
  ? ['Content will point at an address that goes when this deployment does. Set baseUrl or customDomain first.']
  : []

@description('The blob endpoint that holds exports, files and results.')
output storageUrl string = storage.outputs.endpoints.blob
