#!/usr/bin/env bash
# Makes FOLDER a conda environment with these packages from conda-forge, unless it is that already.
set -euo pipefail
folder=${1:?Usage: conda-env.sh FOLDER PACKAGE...}
shift

# It is written last, so an interrupted installation is started again. An environment cannot be
# moved, so the folder is part of it.
stamp=$folder/conda-meta/requested
[ "$(cat "$stamp" 2>/dev/null)" != "$folder $*" ] || exit 0

if ! command -v micromamba >/dev/null; then
  cat >&2 <<'TEXT'
This needs micromamba on PATH, to get packages from conda-forge. It is a single program:
see https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html
TEXT
  exit 1
fi

echo "Installing into $folder: $*" >&2
[ ! -d "$folder/conda-meta" ] || rm -rf "$folder"
micromamba create --quiet --yes --prefix "$folder" --override-channels --channel conda-forge "$@" >&2
echo "$folder $*" >"$stamp"
