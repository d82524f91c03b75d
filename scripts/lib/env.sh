# shellcheck shell=bash
# Shared by every script: where things are kept, and how a missing Debian package is installed.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cd "$ROOT" || exit 1

# Outside the checkout, so that a fresh clone reuses the tools.
CACHE=${GASDIM_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/gasdim}
mkdir -p "$CACHE"
export PATH="$CACHE/tools/bin:$ROOT/node_modules/.bin:$PATH"
if [ -n "${CI:-}" ]; then
  export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$CACHE/target}
fi

say() { printf '==> %s\n' "$*" >&2; }

fail() {
  printf 'error: %s\n' "$*" >&2
  exit 1
}

have() { command -v "$1" >/dev/null 2>&1; }

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

apt_install() {
  local package missing=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  say "Installing Debian packages: ${missing[*]}"
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# need_program PROGRAM DEBIAN-PACKAGE HOMEBREW-FORMULA
need_program() {
  have "$1" && return
  have apt-get || fail "$1 is missing. Install it (on macOS: brew install $3), then run this again"
  apt_install "$2"
}
