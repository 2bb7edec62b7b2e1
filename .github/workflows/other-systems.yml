# Untried: the project is developed on Linux, and this workflow has never run.
name: Test on Windows and macOS (untried)

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      # The tests look for `sturgeon` beside Python, as it is in a virtual environment.
      - run: python -m venv .venv
      - run: echo "${{ github.workspace }}/.venv/${{ runner.os == 'Windows' && 'Scripts' || 'bin' }}" >> "$GITHUB_PATH"
        shell: bash
      - run: python -m pip install -r requirements.txt -e .
      - run: pytest -n 2 --dist loadfile --nbval --nbval-current-env tests sturgeon_core notebooks
      - run: pytest -n 2 --dist loadfile -m end_to_end tests
