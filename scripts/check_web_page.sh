#!/usr/bin/env bash
# Type-checks and lints the web page's JavaScript. It needs Node.js, and fetches both tools.
set -euo pipefail
cd "$(dirname "$0")/../resources/web"

npx --yes --package typescript@5 tsc --allowJs --checkJs --noEmit --strict --noUnusedLocals \
  --noUnusedParameters --target es2022 --lib es2022,dom,dom.iterable ./*.js
# The two files share their top-level names, so unused names are left to tsc.
npx --yes oxlint@1 --deny-warnings --disable-unicorn-plugin --format unix --deny correctness --deny suspicious \
  --allow no-unused-vars ./*.js
