#!/usr/bin/env bash
# run.sh lint                   the page's linters and its type check
# run.sh format                 puts its files in order
# run.sh find                   whether there is a browser to test with
# run.sh browser MAKER FOLDER   its tests in Chromium, which leave their screenshots in FOLDER
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"

if [[ $1 == browser || $1 == find ]]; then
  SPIN_CHROMIUM=${SPIN_CHROMIUM:-$(command -v chromium chromium-browser google-chrome | head -1 || true)}
  if [[ -z $SPIN_CHROMIUM ]] || ! command -v npm >/dev/null; then
    echo "The tests of the page are skipped: they need Chromium and npm."
    [[ -z ${CI:-} ]] && exit 77 || exit 1
  fi
  [[ $1 == browser ]] || exit 0
fi
[[ node_modules/.package-lock.json -nt package-lock.json ]] || npm ci --silent --no-audit --no-fund
PATH=$PWD/node_modules/.bin:$PATH
cd ../..

files=(src/io/page/*.{html,css,js} tests/page/*.js)
case $1 in
  browser) SPIN_CHROMIUM=$SPIN_CHROMIUM SPIN_MAKER=$2 SPIN_SHOTS=$3 node --test tests/page/browser.js ;;
  format) prettier --print-width 100 --log-level warn --write "${files[@]}" ;;
  lint)
    prettier --print-width 100 --check "${files[@]}"
    eslint --config tests/page/eslint.config.js src/io/page tests/page/*.js
    html-validate --preset recommended,prettier --rule doctype-style:off src/io/page/page.html
    tsc --noEmit --strict --checkJs --target es2022 --module es2022 --lib es2022,dom,dom.iterable src/io/page/*.js
    ;;
esac
