#!/usr/bin/env bash
# Fuzzes each of Gapura's own parsers for FUZZ_SECONDS (default 600), all at the same time.
set -euo pipefail
cd "$(dirname "$0")/.."

command -v cargo-fuzz >/dev/null || cargo install --locked --debug cargo-fuzz
# The same versions as the product.
cp Cargo.lock fuzz/Cargo.lock

mkdir -p fuzz/corpus/{import_file,env_file,request_text,theme_file}
cp src/tests/fixtures/*.{csv,json} fuzz/corpus/import_file/
cp examples/theme/theme.css examples/theme/locales/*.ftl fuzz/corpus/theme_file/
sed -n 's/^#* *\(GAPURA_[A-Z_]*=\)/\1/p' .env.example | split -l 3 - fuzz/corpus/env_file/example-
# shellcheck disable=SC2016
printf '%s\n' 'Ani+x@bücher.example' '/a/../b?c=%2f#d' 'https://app.example/a' 'en-GB;q=0.8, id' '[::1]:80' \
  'http://127.0.0.1:80/callback?a=b' 'after:17:uid' 'ui_locales=en+id&state=%26x' '2026-01-18' \
  '$argon2id$v=19$m=64,t=1,p=1$c2FsdHNhbHQ$aGFzaGhhc2hoYXNoaGFzaA' |
  while read -r seed; do printf '%s' "$seed" >"fuzz/corpus/request_text/seed-${#seed}"; done

# Sanitizers need a nightly compiler, and the parsers have no unsafe code.
flags=(--dev --sanitizer none)
cargo fuzz build "${flags[@]}"
runs=()
for target in $(cargo fuzz list); do
  cargo fuzz run "${flags[@]}" "$target" -- -max_total_time="${FUZZ_SECONDS:-600}" -verbosity=0 -print_funcs=0 -print_final_stats=1 2>&1 |
    sed "s/^/$target: /" &
  runs+=($!)
done
status=0
for run in "${runs[@]}"; do wait "$run" || status=1; done
exit "$status"
