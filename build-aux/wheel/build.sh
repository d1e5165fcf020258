#!/usr/bin/env bash
# Builds the manylinux wheel into FOLDER, and prints its path. `./dev wheel` calls this.
# The compiler, the libraries and an old glibc all come from conda-forge, so nothing of this
# machine ends up in the wheel.
set -euo pipefail
folder=${1:?Usage: build.sh FOLDER PYTHON[,PYTHON...] [MESON_OPTION...]}
pythons=$2
here=$(dirname "$(readlink -f "$0")")
tools=$folder/tools
kernel=$folder/kernel-headers
target=x86_64-conda-linux-gnu
glibc=2.28

if [ "$(uname -m)" != x86_64 ]; then
  echo "The wheel is built only on x86-64. Elsewhere, run pip install on the checkout." >&2
  exit 1
fi

"$here/../conda-env.sh" "$tools" gcc_impl_linux-64=14 sysroot_linux-64=$glibc \
  python=3.11 python-build meson-python ninja pkgconf gettext-tools patchelf wheel auditwheel \
  glib json-glib libseccomp pango harfbuzz cairo zlib expat xorg-xorgproto font-ttf-dejavu-sans-mono
# The headers that come with that glibc are older than Landlock.
"$here/../conda-env.sh" "$kernel" 'kernel-headers_linux-64>=6.12'

unset PKG_CONFIG_PATH CPATH C_INCLUDE_PATH LIBRARY_PATH CPPFLAGS
export PATH=$tools/bin:$PATH
export CC="$(command -v ccache || true) $target-gcc" AR=$target-gcc-ar
export PKG_CONFIG=pkgconf PKG_CONFIG_LIBDIR=$tools/lib/pkgconfig:$tools/share/pkgconfig
export CFLAGS="-isystem $kernel/$target/sysroot/usr/include -isystem $tools/include \
  -D_GNU_SOURCE -include $here/glibc-$glibc.h -fstack-protector-strong -pthread"
# In this glibc, threads and dlopen() are in libraries of their own.
export LDFLAGS="-Wl,-rpath-link,$tools/lib -Wl,-z,relro,-z,now -pthread -ldl"

options=("-Dpythons=$pythons" -Db_pie=true "${@:3}")
rm -rf "$folder/plain" "$folder"/*.whl
python -m build --wheel --no-isolation --skip-dependency-check --outdir "$folder/plain" \
  -Cbuild-dir="$folder/meson" "${options[@]/#/-Csetup-args=}" "$here/../.." >&2
python "$here/bundle.py" "$folder"/plain/*.whl "$tools" "manylinux_${glibc/./_}_x86_64" "$folder"
