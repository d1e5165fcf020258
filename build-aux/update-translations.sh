#!/usr/bin/env bash
# Rewrites po/POTFILES and the template from the source, and merges them into the translations.
# With --check it changes nothing, and fails if the first two are out of date.
set -euo pipefail
cd "$(dirname "$0")/.."
export LC_ALL=C

new=$(mktemp -d)
trap 'rm -r "$new"' EXIT

{
  find data -maxdepth 1 -name '*.in' -o -name '*.gschema.xml'
  grep -rlE --include='*.[ch]' --include='*.ui' '\b([CN]?_|ngettext) \(|translatable=' src
} | sort >"$new/POTFILES"

xgettext --files-from="$new/POTFILES" --from-code=UTF-8 --add-comments=Translators --add-location=file \
  --keyword=_ --keyword=N_ --keyword=C_:1c,2 --flag=N_:1:pass-c-format \
  --package-name=shiftbench --copyright-holder='The Shiftbench authors' --output=- |
  grep -v '^"POT-Creation-Date:' >"$new/shiftbench.pot"

if [ "${1:-}" = --check ]; then
  diff -u po/POTFILES "$new/POTFILES"
  diff -u po/shiftbench.pot "$new/shiftbench.pot"
  exit
fi

cp "$new"/* po/
for language in $(<po/LINGUAS); do
  msgmerge --quiet --update --backup=none --no-fuzzy-matching "po/$language.po" po/shiftbench.pot
  msgattrib --no-obsolete --output="po/$language.po" "po/$language.po"
done
