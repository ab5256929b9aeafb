#!/usr/bin/env bash
# Installs the last commit in the two ways that users do, and runs the benchmark outside the checkout.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset PYTHONPATH
cd "$work"

try() {
    echo "== $1"
    venv/bin/pip install --quiet "$2"
    mkdir "$1"
    (
        cd "$1"
        export CODECAY_CACHE=$PWD/cache
        ../venv/bin/codecay init
        ../venv/bin/codecay run bench.yaml
        for example in "$work"/clone/configs/*.yaml; do
            ../venv/bin/codecay init "$(basename "$example" .yaml)" >/dev/null
        done
    )
    venv/bin/pip uninstall --quiet --yes codecay
}

git clone --quiet "$root" clone
"${PYTHON:-python3}" -m venv venv
venv/bin/pip install --quiet build
venv/bin/python -m build --outdir dist clone >build.log 2>&1 || { cat build.log; exit 1; } # sdist, then wheel
try wheel dist/*.whl
try git "git+file://$work/clone"
