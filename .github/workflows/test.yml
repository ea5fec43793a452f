name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v7
        with:
          # The tests of old journals build version 0.1.0 from the history.
          fetch-depth: 0
      - uses: actions/setup-node@v7
        with:
          node-version: 20
          cache: npm
      - name: Install the tools for CVS and mail
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y git-cvs cvs cvsps git-email libmailtools-perl git-lfs xvfb
      - name: Install Gitea
        if: runner.os == 'Linux'
        run: |
          "$CONDA/bin/conda" create --yes --no-deps --override-channels --channel conda-forge --prefix "$RUNNER_TEMP/gitea" gitea
          echo "$RUNNER_TEMP/gitea/bin" >>"$GITHUB_PATH"
      - name: Lint and types
        if: runner.os == 'Linux'
        run: node scripts/test.mjs lint types
      - name: Core
        run: node scripts/test.mjs core
      - name: Desktop VS Code
        if: ${{ !cancelled() }}
        run: ${{ runner.os == 'Linux' && 'xvfb-run -a' || '' }} node scripts/test.mjs desktop
