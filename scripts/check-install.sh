#!/usr/bin/env bash
# Installs Gapura in each way outside the checkout, and signs in with it. The arguments name the ways.
set -euo pipefail
cd "$(dirname "$0")/.."
project=$PWD

# One target directory, so that the dependencies are compiled once.
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$project/target}"
scratch=$(mktemp -d)
trap 'rm -rf --one-file-system "$scratch"' EXIT

# Every program on PATH but Rust's, which may share a directory with the rest.
mkdir "$scratch/path"
IFS=: read -ra directories <<<"$PATH"
for directory in "${directories[@]}"; do
  ln -s "$directory"/* "$scratch/path" 2>/dev/null || true
done
rm -f "$scratch"/path/{cargo,rust}*

as_newcomer() { env -C "$scratch" PATH="$scratch/path" "$@"; }

run_specs() {
  GAPURA_BIN=$2 PATH="$scratch/path" \
    npx --no -- playwright test --config end2end/install --project "$1"
}

sign_in_with() { run_specs server "$1"; }

unpack_tarball() {
  mkdir -p "$scratch/tarball"
  tar -xzf dist/gapura-*.tar.gz -C "$scratch/tarball" --strip-components 1
}

check_tarball() {
  unpack_tarball
  sign_in_with "$scratch/tarball/gapura"
}

check_wheel() {
  local wheel=("$project"/dist/gapura-*.whl)
  scripts/install-missing.sh pipx uv
  ln -sf "$project"/.venv/bin/{pipx,uv,uvx} "$scratch/path"
  as_newcomer PIPX_HOME="$scratch/pipx" PIPX_BIN_DIR="$scratch/pipx/bin" \
    PIPX_MAN_DIR="$scratch/pipx/man" pipx install --quiet "${wheel[0]}"
  sign_in_with "$scratch/pipx/bin/gapura"

  local uvx=(as_newcomer UV_TOOL_DIR="$scratch/uv-tools" UV_CACHE_DIR="$scratch/uv"
    uvx --quiet --offline --from "${wheel[0]}") installed
  "${uvx[@]}" gapura --version
  # The tests end a server with SIGKILL, which uvx cannot pass on, so they start its copy themselves.
  installed=$("${uvx[@]}" sh -c 'command -v gapura')
  sign_in_with "$installed"
}

in_debian() { env -i PATH=/usr/sbin:/usr/bin chroot "$scratch/debian" "$@"; }

expect_in_debian() {
  in_debian sh -c "$1" || { echo "Not so in the Debian root: $1" >&2 && exit 1; }
}

unit_says() { sed -n "s/^$1=//p" "$scratch/debian/lib/systemd/system/gapura.service"; }

check_deb() {
  local deb=("$project"/dist/gapura_*.deb) command
  local settings=/etc/gapura/gapura.env database=/var/lib/gapura/data/gapura.db
  [ "$(id -u)" -eq 0 ] || { echo "The .deb is checked in a chroot, which needs root." >&2 && exit 1; }
  scripts/install-missing.sh mmdebstrap
  # Apt installs the package into a minimal system, so a dependency that it lacks would show.
  mmdebstrap --variant=apt --include=systemd \
    --customize-hook="upload ${deb[0]} /gapura.deb" \
    --chrooted-customize-hook='apt-get install --yes --no-install-recommends /gapura.deb' \
    --quiet bookworm "$scratch/debian"
  expect_in_debian 'systemd-analyze verify gapura.service gapura@3000.service'
  expect_in_debian 'systemctl --quiet is-enabled gapura'
  expect_in_debian "[ \$(stat -c %U:%G:%a $settings) = root:gapura:640 ]"

  echo "GAPURA_SECRET_KEY=$(head -c 32 /dev/urandom | base64)" >>"$scratch/debian$settings"
  expect_in_debian "cmp $settings /var/lib/gapura/.env && cp $settings /edited.env"
  # No systemd runs in a chroot, so this does what the unit says, without its sandbox.
  read -r command _ <<<"$(unit_says ExecStart)"
  cat >"$scratch/service" <<SERVICE
#!/bin/sh
exec $(command -v chroot) --userspec=$(unit_says User) "$scratch/debian" \\
  env -C $(unit_says WorkingDirectory) $command "\$@"
SERVICE
  chmod +x "$scratch/service"
  sign_in_with "$scratch/service"

  in_debian sh -c 'systemctl --quiet disable gapura && dpkg --install /gapura.deb'
  expect_in_debian "! systemctl --quiet is-enabled gapura && cmp $settings /edited.env"
  in_debian dpkg --purge gapura
  expect_in_debian "[ ! -e /usr/bin/gapura ] && [ -s $database ] && cmp $settings /edited.env"

  in_debian sh -c 'rm -r /etc/gapura /var/lib/gapura && dpkg --install /gapura.deb'
  in_debian dpkg --purge gapura
  expect_in_debian '! find /etc /usr /var -name "gapura*" | grep .'
}

check_clients() {
  local sdks
  npm pack --silent --pack-destination "$scratch" ./clients/js
  mapfile -t sdks < <(node -p 'const pinned = require("./package.json").devDependencies;
    ["firebase", "firebase-admin"].map((name) => name + "@" + pinned[name]).join("\n")')
  as_newcomer npm install --prefix app --silent --ignore-scripts --no-audit \
    "$scratch"/gapura-firebase-*.tgz "${sdks[@]}"

  local pip=(as_newcomer app/venv/bin/pip --quiet --disable-pip-version-check)
  as_newcomer python3 -m venv app/venv
  "${pip[@]}" wheel --no-deps "$project/clients/python"
  "${pip[@]}" install --no-compile --only-binary :all: \
    --constraint "$project/clients/python/requirements-dev.txt" "$scratch"/gapura_firebase-*.whl

  unpack_tarball
  INSTALLED_APP=$scratch/app run_specs clients "$scratch/tarball/gapura"
}

cargo_install() {
  local root="$scratch/$1"
  shift
  scripts/install-missing.sh wasm
  # From outside the project, so that its .cargo/config.toml cannot help.
  (cd "$scratch" && cargo install --locked --root "$root" "$@")
  sign_in_with "$root/bin/gapura"
}

check_git() { cargo_install from-git --git "file://$project" gapura; }

check_crate() {
  local package_id crate
  cargo package --locked --no-verify --allow-dirty
  package_id=$(cargo pkgid)
  crate="gapura-${package_id##*[#@]}"
  tar -xzf "$CARGO_TARGET_DIR/package/$crate.crate" -C "$scratch"
  cargo_install from-archive --path "$scratch/$crate"
}

for way in "$@"; do
  declare -F "check_$way" >/dev/null ||
    { echo "Unknown part '$way'. Choose from tarball, wheel, deb, clients, git and crate." >&2 && exit 1; }
done
for way in "$@"; do
  echo "== $way"
  "check_$way"
done
