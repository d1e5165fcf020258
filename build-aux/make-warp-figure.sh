#!/bin/sh
# Makes docs/images/warp.png from a real search. Run ./dev build first.
set -eu

top=$(cd "$(dirname "$0")/.." && pwd)
cli=${1:-$top/build/shiftbench-cli}
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

export LC_ALL=C.UTF-8
"$cli" run "$top/data/examples/rugged.py" --algorithm hc-shift --seed 42 --max-evals 100000 \
  --out "$work"
"$cli" plot "$work/run.json" --kind warp --sample -o "$top/docs/images/warp.png"
