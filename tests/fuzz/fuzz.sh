#!/usr/bin/env bash
# Usage: fuzz.sh BUILD TARGET [LIBFUZZER-OPTION...]
# Builds fuzz-TARGET.c with Clang under ASan and UBSan, and runs it on the seeds in TARGET/.
# The inputs that it finds go to BUILD/fuzz/TARGET/.
set -euo pipefail

here=$(dirname "$(readlink -f "$0")")
core=$here/../../src/core
build=$(readlink -f "$1")
target=$2
work=$build/fuzz/$target
read -ra cflags < <(pkg-config --cflags gio-2.0 json-glib-1.0)
read -ra libs < <(pkg-config --libs gio-2.0 json-glib-1.0)

sources=("$here/fuzz-$target.c" "$here/mutator.c" "$core"/model/*.c)
if [ "$target" = protocol ]; then
  sources+=("$core"/protocol/sb-{protocol,stack,wire}.c "$core/run/sb-job-request.c"
    "$core/search/sb-job.c")
fi

rm -rf "$work/corpus"
mkdir -p "$work/corpus"
cd "$work"
# The searches that sb-job.c names are never called.
clang -g -fsanitize=fuzzer,address,undefined -fno-sanitize=function -fno-sanitize-recover=all \
  -Wl,--unresolved-symbols=ignore-all,-z,lazy -no-pie -D_GNU_SOURCE -DGETTEXT_PACKAGE='"shiftbench"' \
  -I"$core" -I"$build" "${cflags[@]}" "${sources[@]}" "${libs[@]}" -lm -o fuzzer
# By default a finding ends it with 77, which meson takes for a skipped test.
G_DEBUG=fatal-warnings G_SLICE=always-malloc \
  exec ./fuzzer -error_exitcode=1 "${@:3}" corpus "$here/$target"
