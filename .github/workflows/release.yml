# This workflow has never run. See docs/install.md.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  pack:
    runs-on: ubuntu-latest
    container:
      # Debian 12 sets the oldest glibc that the packages run on.
      image: rust:1.95-bookworm
      # mmdebstrap mounts /proc and /dev in the root that the .deb is tried in.
      options: --privileged
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: apt-get update && apt-get install --yes --no-install-recommends python3-venv
      - run: make check-install ONLY=tarball,wheel,deb,clients
      - name: Check the tag, and the glibc that the docs promise
        run: |
          test -f dist/gapura-"${GITHUB_REF_NAME#v}"-linux-x86_64.tar.gz
          grep -F "$(basename dist/*.whl | grep -o 'manylinux_2_[0-9]*')" docs/install.md
      - uses: actions/upload-artifact@v4
        with:
          name: dist
          path: dist

  github:
    needs: pack
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: dist
      - run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes ./*
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}

  pypi:
    if: vars.PUBLISH_TO_PYPI == 'true'
    needs: pack
    runs-on: ubuntu-latest
    environment: pypi
    permissions:
      id-token: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: dist
      - run: mkdir dist && mv ./*.whl dist
      - uses: pypa/gh-action-pypi-publish@release/v1
