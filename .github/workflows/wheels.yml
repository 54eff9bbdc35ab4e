# Builds the Python package's abi3 wheels, tries each, and keeps them with the run. It uploads to no package index.
name: Wheels

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, macos-15-intel, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: "3.10"
      # On Linux it builds in a manylinux container, so that the wheel runs on old distributions too.
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --out wheels
          manylinux: auto
          rust-toolchain: stable
      - run: python -m pip install wheels/*.whl --requirement python/requirements-test.txt
      - run: python -m pytest
      - uses: actions/upload-artifact@v6
        with:
          name: wheel-${{ matrix.os }}
          path: wheels
