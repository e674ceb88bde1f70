# yaml-language-server: $schema=https://raw.githubusercontent.com/Azure/azure-dev/main/schemas/v1.0/azure.yaml.json
name: unembed
infra:
  provider: bicep
  path: .
  module: main
services:
  app:
    project: src/Unembed.Functions
    language: dotnet
    host: function
