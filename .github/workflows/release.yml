name: Release archives

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

jobs:
  archive:
    strategy:
      fail-fast: false
      matrix:
        include:
          # An old system, since a Linux build needs a C library at least as new as its builder's.
          - { name: linux-x86_64, runner: ubuntu-22.04, task: bundle }
          - { name: windows-x86_64, runner: windows-latest, task: bundle }
          - { name: macos-universal, runner: macos-latest, task: bundle-universal }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y libasound2-dev libjack-jackd2-dev libudev-dev
      - if: runner.os == 'macOS'
        run: rustup target add x86_64-apple-darwin aarch64-apple-darwin
      - run: cargo xtask ${{ matrix.task }} bourdon --release --locked --features standalone,gamepad
      # A tar file keeps the permissions that an uploaded folder would lose.
      - run: |
          cp -R README.md LICENSE docs target/bundled/
          if [ "$RUNNER_OS" = Linux ]; then mv target/bundled/Bourdon target/bundled/bourdon; fi
          tar -czf bourdon-${{ matrix.name }}.tar.gz -C target/bundled .
      - uses: actions/upload-artifact@v4
        with:
          name: bourdon-${{ matrix.name }}
          path: bourdon-${{ matrix.name }}.tar.gz
