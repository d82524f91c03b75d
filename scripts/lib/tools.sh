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
  have apt-get || fail "this Rust has no $WASM target. Install Rust through https://rustup.rs, then run: rustup target add $WASM"
  say "rustup cannot fetch it; using Debian's Rust instead"
  apt_install rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web lld-22
  has_wasm_std /usr/bin/rustc || build_debian_wasm_std
  use_debian_rust
}

has_version() { have "$1" && "$1" --version 2>/dev/null | grep -qF " $2"; }

# The address of a tool as its makers built it for this machine, if they do.
# release_url BINARY VERSION
release_url() {
  local host
  host=$(rustc -vV | sed -n 's/^host: //p')
  local static_host=${host/x86_64-unknown-linux-gnu/x86_64-unknown-linux-musl}
  local site=${GASDIM_RELEASES:-https://github.com}
  case $1 in
    trunk) echo "$site/trunk-rs/trunk/releases/download/v$2/trunk-$host.tar.gz" ;;
    wasm-bindgen) echo "$site/wasm-bindgen/wasm-bindgen/releases/download/$2/wasm-bindgen-$2-$static_host.tar.gz" ;;
    leptosfmt) echo "$site/bram209/leptosfmt/releases/download/$2/leptosfmt-$2-$static_host.tar.gz" ;;
    *) return 1 ;;
  esac
}

# Succeeds only if the program arrived and runs here. It may need a newer C library than this machine has.
# download_tool BINARY VERSION
download_tool() {
  local binary=$1 version=$2 url work program
  have curl && url=$(release_url "$binary" "$version") || return 1
  say "Downloading $binary $version into $CACHE/tools"
  work=$(mktemp -d)
  if curl --fail --location --silent --connect-timeout 10 --max-time 300 --output "$work/archive" "$url" && tar -xzf "$work/archive" -C "$work"; then
    program=$(find "$work" -type f -name "$binary" | head -n 1)
    if [ -n "$program" ] && chmod +x "$program" && has_version "$program" "$version"; then
      mkdir -p "$CACHE/tools/bin"
      mv "$program" "$CACHE/tools/bin/"
    fi
  fi
  rm -rf "$work"
  hash -r
  has_version "$binary" "$version"
}

# cargo_tool BINARY VERSION CRATE
cargo_tool() {
  local binary=$1 version=$2 crate=$3
  has_version "$binary" "$version" && return
  download_tool "$binary" "$version" && return
  if have cargo-binstall; then
    cargo binstall --no-confirm --force --disable-strategies compile --root "$CACHE/tools" "$crate@$version" || true
    hash -r
    has_version "$binary" "$version" && return
  fi
  say "Compiling $binary $version into $CACHE/tools (some minutes, once)"
  # These tools run for seconds, so a quick build beats an optimised one.
  local install=(env -u CARGO_TARGET_DIR CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16
    "CARGO_PROFILE_RELEASE_OPT_LEVEL=${OPT_LEVEL:-0}"
    cargo install --quiet --force --root "$CACHE/tools" --version "$version" --bin "$binary" "$crate")
  # A tool's lock file can name a yanked crate, or one that a new C compiler refuses (Trunk's, with GCC 16).
  "${install[@]}" --locked && return
  say "That failed with the tool's own lock file; trying newer dependencies"
  "${install[@]}"
}

run_trunk() {
  # Trunk accepts only "true" or "false" in NO_COLOR.
  env -u NO_COLOR trunk "$@" --offline --skip-version-check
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
  need_program xz xz-utils xz
  cargo_tool trunk "$TRUNK_VERSION" trunk
  # The tool must match the library.
  local bindgen
  bindgen=$(grep -A1 '^name = "wasm-bindgen"$' Cargo.lock | sed -n 's/^version = "\(.*\)"/\1/p')
  OPT_LEVEL=1 cargo_tool wasm-bindgen "$bindgen" wasm-bindgen-cli
}

need_chromium() {
  local name
  for name in "${CHROMIUM:-chromium}" chromium-browser google-chrome "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"; do
    if have "$name"; then
      CHROMIUM=$(command -v "$name")
      export CHROMIUM
      return
    fi
  done
  have apt-get || fail "install Chrome or Chromium, or set CHROMIUM to its program"
  apt_install chromium fonts-dejavu-core
  export CHROMIUM=/usr/bin/chromium
}

need_other_browsers() {
  local name
  if have apt-get; then
    have firefox-esr || have firefox || apt_install firefox-esr
    apt_install webkit2gtk-driver xvfb xauth
  fi
  for name in "${FIREFOX:-firefox-esr}" firefox /Applications/Firefox.app/Contents/MacOS/firefox; do
    if have "$name"; then
      FIREFOX=$(command -v "$name")
      export FIREFOX
      break
    fi
  done
  [ -n "${FIREFOX:-}" ] || fail "install Firefox, or set FIREFOX to its program"
  if ! have WebKitWebDriver; then
    say "WebKitGTK's driver is not on this system, so the WebKit test will be skipped"
    export GASDIM_NO_WEBKIT=1
  fi
}

# python_packages REQUIREMENT...
python_packages() {
  local venv=$CACHE/venv
  if [ ! -x "$venv/bin/pip" ]; then
    python3 -c 'import ensurepip' 2>/dev/null || need_program python3-venv python3-venv python
    python3 -m venv --clear "$venv"
  fi
  export GASDIM_PYTHON=$venv/bin/python
  [ -f "$venv/installed $*" ] && return
  say "Installing Python packages into $venv: $*"
  "$venv/bin/pip" install --quiet --disable-pip-version-check "$@"
  : >"$venv/installed $*"
}

need_rust_linters() {
  have cargo || fail "install Rust first: https://rustup.rs"
  cargo clippy --version >/dev/null 2>&1 || rustup component add clippy
  cargo fmt --version >/dev/null 2>&1 || rustup component add rustfmt
}

need_linters() {
  need_rust_linters
  cargo_tool leptosfmt "$LEPTOSFMT_VERSION" leptosfmt
  need_program shellcheck shellcheck shellcheck
  python_packages ruff==0.17.8
}
