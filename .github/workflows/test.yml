name: Tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95"
  CLAP_VALIDATOR_COMMIT: b2f1d9b
  PLUGINVAL_VERSION: v1.0.4

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - system: Linux
            runner: ubuntu-24.04
            pluginval: xvfb-run --auto-servernum pluginval/pluginval
          # This runner has no OpenGL, so the window cannot open there.
          - system: Windows
            runner: windows-2025
            pluginval: pluginval/pluginval.exe --skip-gui-tests
          - system: macOS
            runner: macos-15
            pluginval: pluginval/pluginval.app/Contents/MacOS/pluginval
    name: ${{ matrix.system }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Install Rust
        run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      - name: Install clap-validator
        run: |
          cargo install --locked --git https://github.com/free-audio/clap-validator \
            --rev "$CLAP_VALIDATOR_COMMIT" clap-validator
      # It runs clap-validator too, now that that is on the PATH.
      - name: Run the checks and tests
        run: cargo xtask test
      - name: Install pluginval
        working-directory: ${{ runner.temp }}
        env:
          GH_TOKEN: ${{ github.token }}
          ARCHIVE: pluginval_${{ matrix.system }}.zip
        run: |
          gh release download "$PLUGINVAL_VERSION" --repo Tracktion/pluginval --pattern "$ARCHIVE"
          unzip -q "$ARCHIVE" -d pluginval
      - name: Run pluginval
        working-directory: ${{ runner.temp }}
        run: |
          ${{ matrix.pluginval }} --strictness-level 5 --timeout-ms 300000 \
            --validate "$GITHUB_WORKSPACE/target/bundled/Bourdon.vst3"
      - name: Pack an archive
        run: cargo xtask dist --test-build
