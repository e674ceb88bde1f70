# For a tag such as v0.2.0: drafts a release with a single file for each platform, and the NuGet packages.
name: Release

on:
  push:
    tags: ['v*']

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  single-file:
    strategy:
      matrix:
        include:
          - { runtime: linux-x64, runner: ubuntu-24.04 }
          - { runtime: linux-arm64, runner: ubuntu-24.04-arm }
          - { runtime: osx-x64, runner: macos-15-intel }
          - { runtime: osx-arm64, runner: macos-15 }
          - { runtime: win-x64, runner: windows-2025 }
          - { runtime: win-arm64, runner: windows-11-arm }
    runs-on: ${{ matrix.runner }}
    env:
      RUNTIME: ${{ matrix.runtime }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - name: Build
        run: >
          dotnet publish src/Unembed.Cli -p:PublishProfile=SingleFile -p:Version="${GITHUB_REF_NAME#v}"
          --runtime "$RUNTIME" --output artifacts/single
      - name: Try it
        run: |
          artifacts/single/unembed migrate samples/site --out out
          artifacts/single/unembed verify samples/site out
      - name: Archive it, which keeps it executable
        run: tar --create --gzip --file "unembed-$RUNTIME.tar.gz" --directory artifacts/single .
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.runtime }}
          path: unembed-*.tar.gz

  release:
    needs: single-file
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - uses: actions/download-artifact@v4
        with:
          path: artifacts/release
          merge-multiple: true
      - name: Pack
        run: |
          dotnet pack src/Unembed.Core -p:Version="${GITHUB_REF_NAME#v}" --output artifacts/release
          dotnet pack src/Unembed.Cli -p:Version="${GITHUB_REF_NAME#v}" -p:AllPlatforms=true --output artifacts/release
      - name: Draft the release
        working-directory: artifacts/release
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          sha256sum -- *.tar.gz *.nupkg > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes -- *
