#!/usr/bin/env bash
# Installs codecay as users do, and runs it outside the checkout.
#   wheel  the one in dist/, with no compiler at hand and the lowest versions that pyproject.toml allows
#   git    the last commit, compiled here
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset PYTHONPATH PYTHONDONTWRITEBYTECODE
export CODECAY_CACHE=$work/cache
cd "$work"
"${PYTHON:-python3}" -m venv venv

without_compiler() { PATH=$work/venv/bin "$@"; }

case $1 in
wheel)
    venv/bin/python - "$root/pyproject.toml" >lowest.txt <<'END'
import sys, tomllib
project = tomllib.load(open(sys.argv[1], "rb"))["project"]
extras = project["optional-dependencies"]
print("\n".join(project["dependencies"] + extras["dask"] + extras["cobaya"]).replace(">=", "=="))
END
    without_compiler pip install --quiet --no-compile --only-binary :all: -c lowest.txt "$root"/dist/*manylinux*.whl
    ;;
git) venv/bin/pip install --quiet "git+file://$root" ;;
esac

for command in "" run scan plot check init export tabulate-w; do
    without_compiler codecay $command --help >/dev/null
done
for example in "$root"/configs/*.yaml; do
    without_compiler codecay init "$(basename "$example")" >/dev/null
done
without_compiler codecay run bench.yaml
without_compiler codecay plot runs/bench --quiet
without_compiler python - "$root/tests/reference/gamma_1e-18.json" <<'END'
import json, sys, codecay
reference = json.load(open(sys.argv[1]))
error = codecay.load("runs/bench").omega_h2 / reference["omega_h2"] - 1
assert abs(error) < 1e-3, error
END

if [ "$1" = wheel ]; then # the tests that lean most on other people's libraries
    venv/bin/pip install --quiet --no-compile -r lowest.txt hypothesis psutil pytest pytest-xdist
    cp -r "$root"/{tests,docs,README.md,pyproject.toml} .
    venv/bin/pytest --quiet --disable-warnings -n auto -k "not no_shared_files" \
        tests/{cli/test_commands,config/test_text,config/test_yaml_reader,scan/test_dask,test_cobaya,test_format_1}.py \
        'tests/test_docs.py::test_examples_run[docs/how-to/cobaya.md]'
fi
