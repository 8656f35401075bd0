name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.12", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0  # pip cannot install from a shallow clone
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}

      - name: Install from the git URL, without extras
        run: |
          url=$(python -c "import os, pathlib; print(pathlib.Path(os.environ['GITHUB_WORKSPACE']).as_uri())")
          python -m pip install "git+$url"
      - name: Solve and check, outside the checkout
        working-directory: ${{ runner.temp }}
        run: |
          tightspan solve example:general --out result.json --gantt chart.png
          tightspan check example:general result.json

      - name: Install the wheel in its place
        working-directory: ${{ runner.temp }}
        run: |
          python -m pip uninstall --yes tightspan
          python -m pip wheel --no-deps --wheel-dir wheel "$GITHUB_WORKSPACE"
          python -m pip install "$(echo wheel/*.whl)[test,cluster]"
      - name: Run a study, outside the checkout
        working-directory: ${{ runner.temp }}
        run: tightspan compare example:late-jobs --time-limit 1 --out study
      - name: Test the wheel
        run: pytest -n 2
