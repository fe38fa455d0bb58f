name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  platforms:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04-arm, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - run: bash .ci/test
      - run: cargo run --locked -- solve testdata/papers/goldstein-price.bch

  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
        with:
          # Installing from the checkout's git URL needs its history.
          fetch-depth: 0
      - run: rustup update stable
      - run: bash .ci/run
      - name: Show how the snapshots changed
        if: ${{ !cancelled() }}
        env:
          BASE: ${{ github.event.pull_request.base.sha || github.event.before }}
        run: |
          {
            echo '## Snapshots against this code'
            echo '````diff'
            head -c 400000 target/snapshots.log 2>/dev/null || echo 'An earlier check failed.'
            echo '````'
            echo '## Snapshots against the base commit'
            echo '````diff'
            git diff "$BASE" -- xtask/snapshots 2>/dev/null | head -c 400000 || true
            echo '````'
          } >> "$GITHUB_STEP_SUMMARY"
