#!/usr/bin/env bash
# Packs the given binary into dist/ as a tarball, a .deb and a wheel. See docs/install.md.
set -euo pipefail
built=$(realpath -e "$1")
cd "$(dirname "$0")/.."
umask 022

# THIRD-PARTY.md leaves the list of crates to Cargo.lock.
NOTICES=(LICENSE-APACHE LICENSE-MIT THIRD-PARTY.md Cargo.lock)
AUTHORS="The Gapura contributors"

manifest() { sed -n "0,/^$1 = /s/^$1 = \"\(.*\)\"/\1/p" Cargo.toml; }

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
packages=$scratch/dist
binary=$scratch/gapura
mkdir "$packages"
strip -o "$binary" "$built"

version=$("$binary" --version | sed -n 's/^gapura //p')
: "${version:?$1 is not Gapura}"
machine=$(uname -m)
glibc=$(readelf --version-info "$binary" | grep -oP 'Name: GLIBC_\K2\.\d+' | sort -V | tail -1)
# With a fixed time, the same files pack to the same bytes.
export SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}

pack_tarball() {
  local name=gapura-$version-linux-$machine
  install -D -t "$scratch/$name" "$binary"
  install -m 644 -t "$scratch/$name" "${NOTICES[@]}" .env.example
  install -D -m 644 -t "$scratch/$name/deploy" deploy/gapura@.service deploy/nginx.conf
  tar --sort=name --owner=0 --group=0 --numeric-owner --mtime="@$SOURCE_DATE_EPOCH" \
    -czf "$packages/$name.tar.gz" -C "$scratch" "$name"
}

needed_debian_libraries() {
  # dpkg-shlibdeps runs only in what looks like a source package.
  install -D /dev/null "$scratch/debian/control"
  (cd "$scratch" && dpkg-shlibdeps -O "$1") | sed 's/^shlibs:Depends=//'
}

pack_deb() {
  local root=$scratch/deb libraries
  local share=$root/usr/share units=$root/lib/systemd/system
  install -D -t "$root/usr/bin" "$binary"
  install -D -m 644 .env.example "$share/gapura/gapura.env"
  install -D -m 644 -t "$share/doc/gapura" "${NOTICES[@]}"
  install -D -m 644 -t "$share/doc/gapura/examples" deploy/nginx.conf
  cat LICENSE-MIT THIRD-PARTY.md >"$share/doc/gapura/copyright"
  mkdir -p "$units" "$share/bash-completion/completions"
  (cd "$scratch" && "$binary" completions bash) >"$share/bash-completion/completions/gapura"

  # Both units come from one file, so that their sandboxes cannot drift apart.
  sed 's|/usr/local/bin/|/usr/bin/|' deploy/gapura@.service >"$units/gapura@.service"
  sed -e '/^#/d' -e 's/ on port %i//' -e 's/ --addr .*//' -e '/^EnvironmentFile=/d' \
    "$units/gapura@.service" >"$units/gapura.service"

  install -D -t "$root/DEBIAN" deploy/debian/{postinst,prerm,postrm}
  (cd "$root" && find lib usr -type f | sort | xargs md5sum) >"$root/DEBIAN/md5sums"
  libraries=$(needed_debian_libraries "$root/usr/bin/gapura")
  cat >"$root/DEBIAN/control" <<CONTROL
Package: gapura
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: $AUTHORS
Installed-Size: $(du -sk --apparent-size "$root" | cut -f1)
Depends: $libraries, ca-certificates, init-system-helpers, passwd
Section: web
Priority: optional
Description: $(manifest description)
 Runs as gapura.service on 127.0.0.1:3000, with its settings in
 /etc/gapura/gapura.env and its data in /var/lib/gapura.
CONTROL
  dpkg-deb --root-owner-group --build "$root" "$packages" >/dev/null
}

pack_wheel() {
  local root=$scratch/wheel
  local info=$root/gapura-$version.dist-info
  install -D -t "$root/gapura-$version.data/scripts" "$binary"
  install -D -m 644 -t "$info/licenses" "${NOTICES[@]}"
  cat >"$info/METADATA" <<METADATA
Metadata-Version: 2.4
Name: gapura
Version: $version
Summary: $(manifest description)
Author: $AUTHORS
License-Expression: $(manifest license)
$(printf 'License-File: %s\n' "${NOTICES[@]}")
Description-Content-Type: text/markdown

$(cat README.md)
METADATA
  cat >"$info/WHEEL" <<WHEEL
Wheel-Version: 1.0
Generator: gapura-dist
Root-Is-Purelib: false
Tag: py3-none-manylinux_${glibc/./_}_$machine
WHEEL
  .venv/bin/wheel pack --dest-dir "$packages" "$root" >/dev/null
}

pack_tarball
pack_deb
pack_wheel
(cd "$packages" && sha256sum gapura* >SHA256SUMS)
rm -rf dist
mv "$packages" dist
du -h dist/*
echo "These need glibc $glibc or later."
