metadata description = 'Mail when a migration fails or a request is answered with 5xx.'

param name string
param location string
param tags { *: string }
param workspaceId string
param emails string[]

// Requests are sampled, and the app's log is not. Only the host knows of the requests that it answers itself.
var alerts = {
  'migration-failed': {
    description: 'A migration has failed. See: unembed migrations list'
    query: '''
AppTraces
| where Message matches regex @"^Migration \S+ is Failed:" or Message contains "'Migrate (Orchestrator)' failed"
'''
  }
  'server-errors': {
    description: 'Unembed has answered a request with a 5xx status.'
    query: '''
union
  (AppTraces | where Message matches regex @"^\w+ answered 5\d\d "),
  (AppRequests | where toint(ResultCode) >= 500)
'''
  }
}

resource recipients 'Microsoft.Insights/actionGroups@2023-01-01' = {
  name: '${name}-alerts'
  location: 'global'
  tags: tags
  properties: {
    enabled: true
    groupShortName: name
    emailReceivers: map(emails, (email, index) => { name: 'operator${index}', emailAddress: email })
  }
}

resource rules 'Microsoft.Insights/scheduledQueryRules@2023-12-01' = [
  for alert in items(alerts): {
    name: '${name}-${alert.key}'
    location: location
    tags: tags
    properties: {
      description: alert.value.description
      enabled: true
      severity: 1
      scopes: [workspaceId]
      evaluationFrequency: 'PT15M'
      windowSize: 'PT15M'
      // A new workspace has no tables until the app first logs.
      skipQueryValidation: true
      criteria: {
        allOf: [{ query: alert.value.query, timeAggregation: 'Count', operator: 'GreaterThan', threshold: 0 }]
      }
      actions: { actionGroups: [recipients.id] }
    }
  }
]
