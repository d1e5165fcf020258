#!/usr/bin/env bash
# Does the main job with the programs under an installation's PREFIX, as an ordinary user.
set -euo pipefail
prefix=${1:?Usage: check-installed.sh PREFIX}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
if [ "$(id -u)" = 0 ]; then
  chmod 777 "$work"
  cp "$0" "$work/check.sh"
  cd "$work"
  setpriv --reuid=nobody --regid=nogroup --clear-groups bash check.sh "$prefix"
  exit
fi

cd "$work"
export HOME=$work XDG_RUNTIME_DIR=$work PATH=$prefix/bin:$PATH LC_ALL=C.UTF-8
cp "$prefix/share/shiftbench/examples/triangle.py" .
shiftbench-cli run triangle.py --out tests --fail-under 100
/usr/bin/python3 -m pytest -q -p no:cacheprovider tests
shiftbench-cli plot tests/run.json --kind coverage -o coverage.pdf
shiftbench-cli experiment "$prefix/share/shiftbench/benchmarks/experiments/smoke.json" --out smoke

localedef -i ko_KR -f UTF-8 "$work/ko_KR.UTF-8"
LOCPATH=$work LC_ALL=ko_KR.UTF-8 shiftbench-cli --help | grep -q '사용법'

if [ -e "$prefix/bin/shiftbench" ]; then
  cat >window.sh <<'SCRIPT'
shiftbench triangle.py &
timeout 60 xdotool search --sync --name 'triangle\.py' >/dev/null
found=$?
kill $! && exit $found
SCRIPT
  GSK_RENDERER=cairo GSETTINGS_BACKEND=memory GTK_A11Y=none \
    xvfb-run -a -s '-screen 0 1440x900x24 -nolisten tcp' dbus-run-session -- bash window.sh
fi
echo "The copy in $prefix works."
