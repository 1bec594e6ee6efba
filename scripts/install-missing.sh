#!/usr/bin/env bash
# Installs each named tool unless it is already there.
set -euo pipefail
cd "$(dirname "$0")/.."

WASM_TARGET=wasm32-unknown-unknown
SCHEMATHESIS_VERSION=4.32.5
WHEEL_VERSION=0.48.0
PIPX_VERSION=1.21.8
UV_VERSION=0.13.15
CARGO_LEPTOS_VERSION=0.3.10
# Must equal the version of wasm-bindgen in Cargo.toml.
WASM_BINDGEN_VERSION=0.2.129

has() { command -v "$1" >/dev/null; }

give_up() {
  echo "$1" >&2
  exit 1
}

apt_install() {
  local package=$1 advice=$2 as_root=()
  has apt-get || give_up "$advice, then run this again."
  if [ "$(id -u)" -ne 0 ]; then
    has sudo || give_up "Run 'apt-get install $package' as root, then run this again."
    as_root=(sudo)
  fi
  # One unreachable source fails the update, though the package may come from another.
  "${as_root[@]}" apt-get update -qq || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "$package"
}

cargo_install() {
  local crate=$1 program=$2 version=$3
  if ! "$program" --version 2>/dev/null | grep -qwF "$version"; then
    # Unoptimised, these build several times faster and still run fast enough.
    cargo install --locked --debug --version "$version" "$crate"
  fi
}

pip_install() {
  local package=$1 version=$2
  if compgen -G ".venv/lib/*/site-packages/$package-$version.dist-info" >/dev/null; then return; fi
  python3 -m venv .venv || give_up "Install Python 3 with its venv module, then run this again."
  .venv/bin/pip install --quiet --disable-pip-version-check "$package==$version"
}

need_wasm() {
  has rustc || give_up "Install Rust with rustup, then run this again."
  [ ! -d "$(rustc --print target-libdir --target $WASM_TARGET)" ] || return 0
  has rustup || give_up "Install Rust's $WASM_TARGET target, then run this again."
  rustup target add $WASM_TARGET
}

need_npm() {
  has npm || give_up "Install Node.js 20 or later, then run this again."
  local installed=node_modules/.package-lock.json
  if [ ! -f $installed ] || [ package-lock.json -nt $installed ]; then npm ci; fi
}

need_chromium() {
  # end2end/support/chromium.ts looks for the same names.
  [ -n "${CHROMIUM_BIN:-}" ] || has chromium || has chromium-browser || has google-chrome ||
    apt_install chromium "Put Chromium on PATH, or its path in CHROMIUM_BIN"
}

need_postgres() {
  has initdb || compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null ||
    apt_install postgresql "Install PostgreSQL and put its initdb and pg_ctl on PATH"
}

need_apache() {
  # It brings apache2-bin, which unlike apache2 starts no service.
  [ -f /usr/lib/apache2/modules/mod_auth_openidc.so ] ||
    apt_install libapache2-mod-auth-openidc "Install Apache and mod_auth_openidc at Debian's paths"
}

need_python_client() {
  local client=clients/python
  local venv=$client/.venv requirements=$client/requirements-dev.txt wanted
  local pip=("$venv/bin/python" -m pip --quiet --disable-pip-version-check)
  python3 -c 'import ensurepip' 2>/dev/null ||
    apt_install python3-venv "Install Python 3 with its venv module"
  python3 -c 'import sys; sys.exit(sys.version_info < (3, 10))' ||
    give_up "Install Python 3.10 or later, then run this again."

  # A venv survives neither a move nor another Python.
  wanted=$({ pwd -P; python3 --version; cat $requirements; } | cksum)
  if [ "$wanted" != "$(cat $venv/requirements.sum 2>/dev/null)" ]; then
    python3 -m venv --clear $venv
    "${pip[@]}" install --requirement $requirements
    echo "$wanted" >$venv/requirements.sum
  fi

  # A copy, not an editable install, so that the tests run what a user gets.
  wanted=$(find $client/pyproject.toml $client/src -type f ! -name '*.pyc' -exec cksum {} + | sort)
  if [ "$wanted" != "$(cat $venv/source.sum 2>/dev/null)" ]; then
    "${pip[@]}" install --force-reinstall --no-deps --no-build-isolation ./$client
    echo "$wanted" >$venv/source.sum
  fi
}

for tool in "$@"; do
  case $tool in
    wasm | npm | chromium | postgres | apache) "need_$tool" ;;
    schemathesis) pip_install schemathesis $SCHEMATHESIS_VERSION ;;
    wheel) pip_install wheel $WHEEL_VERSION ;;
    pipx) pip_install pipx $PIPX_VERSION ;;
    uv) pip_install uv $UV_VERSION ;;
    dpkg-dev) has dpkg-shlibdeps || apt_install dpkg-dev "Use Debian or Ubuntu" ;;
    mmdebstrap) has mmdebstrap || apt_install mmdebstrap "Put mmdebstrap on PATH" ;;
    python-client) need_python_client ;;
    openssl) has openssl || apt_install openssl "Put openssl on PATH" ;;
    # Debian keeps it off an ordinary user's PATH.
    pgbouncer) PATH="$PATH:/usr/sbin" has pgbouncer || apt_install pgbouncer "Put pgbouncer on PATH" ;;
    wrk) has wrk || apt_install wrk "Put wrk on PATH" ;;
    rust-linters)
      cargo fmt --version >/dev/null 2>&1 || rustup component add rustfmt
      cargo clippy --version >/dev/null 2>&1 || rustup component add clippy
      ;;
    cargo-leptos)
      cargo_install cargo-leptos cargo-leptos $CARGO_LEPTOS_VERSION
      cargo_install wasm-bindgen-cli wasm-bindgen $WASM_BINDGEN_VERSION
      ;;
    *) give_up "$0: unknown tool '$tool'" ;;
  esac
done
