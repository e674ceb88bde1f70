// What `azd up` deploys with. Set any other parameter of main.bicep here.
using 'main.bicep'

param operators = filter([readEnvironmentVariable('AZURE_PRINCIPAL_ID', '')], id => !empty(id))
param baseUrl = readEnvironmentVariable('UNEMBED_BASE_URL', '')
