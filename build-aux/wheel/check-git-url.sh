#!/usr/bin/env bash
# Installs the source with `pip install git+file://…` into a new environment of PYTHON, removes the
# repository, and does the main job. It is not optimized, to be quick.
set -euo pipefail
python=${1:?Usage: check-git-url.sh PYTHON}
top=$(readlink -f "$(dirname "$0")/../..")

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
"$python" -m venv "$work/env"

# A new repository and not a clone: if the checkout is shallow, the partial clone that pip makes of
# it starts git processes without end (seen with git 2.39).
git init --quiet "$work/repository"
git=(git --git-dir "$work/repository/.git" --work-tree "$top" -C "$top")
"${git[@]}" add --all
"${git[@]}" -c user.name=check -c user.email= commit --quiet --no-gpg-sign --message check
"$work/env/bin/pip" install --quiet --no-cache-dir "git+file://$work/repository" \
  --config-settings=setup-args=-D{optimization=0,b_lto=false}
rm -rf "$work/repository"

cp "$work/env/share/shiftbench/examples/triangle.py" "$work"
VIRTUAL_ENV=$work/env "$work/env/bin/shiftbench-cli" run "$work/triangle.py" --out "$work/tests" \
  --fail-under 100
"$python" -m pytest -q -p no:cacheprovider --rootdir "$work" "$work/tests"
echo "The git URL works."
