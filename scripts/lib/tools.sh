# shellcheck shell=bash
# Each need_* function installs one thing if it is missing, and is quick when it is not.

# shellcheck source=scripts/lib/env.sh
source "$(dirname "${BASH_SOURCE[0]}")/env.sh"

TRUNK_VERSION=0.21.14
LEPTOSFMT_VERSION=0.1.33
WASM=wasm32-unknown-unknown

has_wasm_std() {
  compgen -G "$("$1" --print sysroot)/lib/rustlib/$WASM/lib/libtest-*.rlib" >/dev/null
}

# Debian ships the standard library's source but no wasm build of it for a current compiler.
# The test crate lets clippy check the tests for wasm too.
build_debian_wasm_std() {
  say "Building Rust's standard library for $WASM"
  local work target
  work=$(mktemp -d)
  target=$(/usr/bin/rustc --print sysroot)/lib/rustlib/$WASM/lib
  mkdir "$work/src"
  printf '[package]\nname = "empty"\nversion = "0.0.0"\nedition = "2021"\n' >"$work/Cargo.toml"
  : >"$work/src/lib.rs"
  (
    cd "$work" || exit 1
    RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Cembed-bitcode=yes -Zforce-unstable-if-unmarked" \
      /usr/bin/cargo build --release --target "$WASM" --target-dir out -Zbuild-std=std,panic_abort,test
  )
  rm -f "$work/out/$WASM"/release/deps/libempty-*
  as_root mkdir -p "$target"
  as_root cp "$work/out/$WASM"/release/deps/lib*.{rlib,rmeta} "$target"
  rm -rf "$work"
}

use_debian_rust() {
  if have rustup; then
    rustup toolchain list | grep -q '^debian' || rustup toolchain link debian "$(/usr/bin/rustc --print sysroot)"
    export RUSTUP_TOOLCHAIN=debian
  fi
  export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22
}

# Leaves the shell with a toolchain that can build wasm: rustup's if it can, Debian's otherwise.
need_wasm_target() {
  have cargo || fail "install Rust first: https://rustup.rs"
  if [ -x /usr/bin/rustc ] && have wasm-ld-22 && has_wasm_std /usr/bin/rustc; then
    if [ "$(rustc --print sysroot)" = "$(/usr/bin/rustc --print sysroot)" ] || ! has_wasm_std rustc; then
      use_debian_rust
    fi
    return
  fi
  has_wasm_std rustc && return
  say "Adding the $WASM target with rustup"
  local limit=()
  if have timeout; then limit=(timeout 120); fi
  have rustup && ${limit[@]+"${limit[@]}"} rustup target add "$WASM" && return
  say "rustup cannot fetch it; using Debian's Rust instead"
  apt_install rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web lld-22
  has_wasm_std /usr/bin/rustc || build_debian_wasm_std
  use_debian_rust
}

# cargo_tool BINARY VERSION CARGO-INSTALL-ARGUMENTS...
cargo_tool() {
  local binary=$1 version=$2
  shift 2
  have "$binary" && "$binary" --version | grep -qF " $version" && return
  say "Installing $binary $version into $CACHE/tools (some minutes, once)"
  # These tools run for seconds, so a quick build beats an optimised one.
  CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_OPT_LEVEL=1 CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 \
    env -u CARGO_TARGET_DIR cargo install --quiet --root "$CACHE/tools" --version "$version" "$@"
}

need_node_packages() {
  have npm || fail "install Node.js 20 or later first: https://nodejs.org"
  cmp -s package-lock.json node_modules/.installed-lock && return
  say "Installing the npm packages in package-lock.json"
  npm ci --no-audit --no-fund
  cp package-lock.json node_modules/.installed-lock
}

need_site_tools() {
  need_wasm_target
  need_node_packages
  cargo_tool trunk "$TRUNK_VERSION" trunk --locked
  # The tool must match the library. Its own lock file names a yanked crate, hence no --locked.
  local bindgen
  bindgen=$(grep -A1 '^name = "wasm-bindgen"$' Cargo.lock | sed -n 's/^version = "\(.*\)"/\1/p')
  cargo_tool wasm-bindgen "$bindgen" wasm-bindgen-cli --bin wasm-bindgen
}

need_chromium() {
  local name
  for name in "${CHROMIUM:-chromium}" chromium-browser google-chrome; do
    if have "$name"; then
      CHROMIUM=$(command -v "$name")
      export CHROMIUM
      return
    fi
  done
  apt_install chromium fonts-dejavu-core
  export CHROMIUM=/usr/bin/chromium
}

# python_packages REQUIREMENT...
python_packages() {
  local venv=$CACHE/venv
  if [ ! -x "$venv/bin/pip" ]; then
    python3 -c 'import ensurepip' 2>/dev/null || apt_install python3 python3-venv
    python3 -m venv --clear "$venv"
  fi
  export GASDIM_PYTHON=$venv/bin/python
  [ -f "$venv/installed $*" ] && return
  say "Installing Python packages into $venv: $*"
  "$venv/bin/pip" install --quiet --disable-pip-version-check "$@"
  : >"$venv/installed $*"
}

need_linters() {
  cargo clippy --version >/dev/null 2>&1 || rustup component add clippy
  cargo fmt --version >/dev/null 2>&1 || rustup component add rustfmt
  cargo_tool leptosfmt "$LEPTOSFMT_VERSION" leptosfmt --locked
  have shellcheck || apt_install shellcheck
  python_packages ruff==0.17.8
}
