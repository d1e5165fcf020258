#!/usr/bin/env bash
# Installs the last commit with `pip install git+file://…` into a new environment of PYTHON, removes
# the clone, and does the main job. It is not optimized, to be quick.
set -euo pipefail
python=${1:?Usage: check-git-url.sh PYTHON}
top=$(readlink -f "$(dirname "$0")/../..")

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
"$python" -m venv "$work/env"
git clone --quiet "$top" "$work/clone"
"$work/env/bin/pip" install --quiet --no-cache-dir "git+file://$work/clone" \
  --config-settings=setup-args=-D{optimization=0,b_lto=false}
rm -rf "$work/clone"

cp "$work/env/share/shiftbench/examples/triangle.py" "$work"
VIRTUAL_ENV=$work/env "$work/env/bin/shiftbench-cli" run "$work/triangle.py" --out "$work/tests" \
  --fail-under 100
"$python" -m pytest -q -p no:cacheprovider --rootdir "$work" "$work/tests"
echo "The git URL works."
