name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  checks:
    runs-on: ubuntu-latest
    # Debian, where Chromium is an ordinary package.
    container: rust:1.95-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: .ci/run
      - uses: actions/upload-artifact@v4
        with:
          name: playground
          path: dist/playground

  # The tests on real machines, and an archive for each.
  systems:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-22.04, ubuntu-22.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal --no-self-update && rustup default 1.95
      - run: cargo test --locked --no-fail-fast
      - run: scripts/release
      - uses: actions/upload-artifact@v4
        with:
          name: esojit-${{ matrix.runner }}
          path: dist/esojit-*

  install:
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - run: git config --global --add safe.directory '*' && scripts/try-install

  # A tag gets a draft release with the archives.
  release:
    if: github.ref_type == 'tag'
    needs: [checks, systems, install]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v4
      - run: tar -czf esojit-playground.tar.gz playground
      - run: gh release create "$GITHUB_REF_NAME" --draft --notes "" esojit-*/esojit-* esojit-playground.tar.gz
