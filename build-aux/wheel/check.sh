#!/usr/bin/env bash
# Does the main job with the wheel that `./dev wheel` built, on each version of Python, in a root
# that holds only glibc 2.28 and those Pythons: no other library, no font, no shell, no checkout.
set -euo pipefail
top=$(readlink -f "$(dirname "$0")/../..")

if [ $# -eq 0 ]; then
  root=$(mktemp -d)
  trap 'rm -rf "$root"' EXIT
  # The mounts end with this command, before the folder is removed.
  unshare --mount $([ "$(id -u)" = 0 ] || echo --map-root-user) "$0" "$root"
  exit
fi

root=$1
mount -t tmpfs none "$root"
mkdir "$root"/{dev,proc,lib64,opt,tmp,work}
mount --rbind /dev "$root/dev"
mount --rbind /proc "$root/proc"
mount --bind -o ro "$top/build-wheel/tools/x86_64-conda-linux-gnu/sysroot/lib64" "$root/lib64"
mount --bind -o ro "$top/build-pythons" "$root/opt"
cp "$top"/build-wheel/*.whl "$root"

inside() {
  unshare --root "$root" --wd /work /opt/3.11/bin/python -ISc \
    'import os, sys; os.execve(sys.argv[1], sys.argv[1:], {"HOME": "/tmp", "PATH": "/bin"})' "$@"
}

# As pipx does: an environment of its own, and a link to the command.
inside /opt/3.11/bin/python -m venv --without-pip /tool
inside /opt/3.11/bin/python -m pip -q --python /tool/bin/python install --no-index \
  --root-user-action=ignore "/$(basename "$root"/*.whl)"
mkdir "$root/bin"
ln -s /tool/bin/shiftbench-cli "$root/bin"
cp "$root/tool/share/shiftbench/examples/triangle.py" "$root/work"

for path in "$root"/opt/*; do
  version=${path##*/}
  inside /bin/shiftbench-cli run triangle.py --python "/opt/$version/bin/python" --out "$version" \
    --fail-under 100
  grep -qF "\"python_version\":\"$version\"" "$root/work/$version/run.json"
  inside "/opt/$version/bin/python" -m pytest -q -p no:cacheprovider "$version"
done

# This root has no Python of its own, so the one that installed the wheel runs the code.
inside /tool/bin/python -m shiftbench run triangle.py --out tests --fail-under 100
inside /bin/shiftbench-cli plot tests/run.json --kind coverage -o coverage.svg
grep -q 'DejaVu Sans' "$root/work/coverage.svg"
inside /bin/shiftbench-cli experiment /tool/share/shiftbench/benchmarks/experiments/smoke.json \
  --out smoke >/dev/null
echo "The wheel works."
