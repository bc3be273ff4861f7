# shellcheck shell=bash
# Finds or installs what builds the page. Sourced by the scripts one folder up.

TRUNK_VERSION=0.21.14
WASM_TARGET=wasm32-unknown-unknown
ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
CACHE=${FRAMESCOPE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/framescope}
cd "$ROOT" || exit

say() { printf '==> %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null 2>&1; }

# Installs those of the named Debian packages that are missing.
debian_packages() {
  local package missing=() as_root=()
  have apt-get || fail "please install these with your package manager: $*"
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  say "Installing Debian packages: ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

# need COMMAND PACKAGE: installs the Debian package unless the command is there.
need() { have "$1" || debian_packages "$2"; }

rust_has_wasm() { [[ -d $(rustc --print target-libdir --target "$WASM_TARGET" 2>/dev/null) ]]; }

# Debian's compiler comes with the source of its standard library, which is built for wasm32 once.
use_debian_rust() {
  debian_packages rustc-web cargo-web rust-web-src rust-web-llvm lld-22 rust-web-clippy rustfmt-web
  local tool sysroot
  mkdir -p "$CACHE/debian-rust"
  for tool in cargo rustc rustdoc rustfmt cargo-fmt cargo-clippy clippy-driver; do
    [[ -L $CACHE/debian-rust/$tool ]] || ln -s "/usr/bin/$tool" "$CACHE/debian-rust/$tool"
  done
  export PATH=$CACHE/debian-rust:$PATH
  # Cargo looks for its subcommands in its own home before PATH, unless that folder is on PATH.
  export PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
  sysroot=$CACHE/sysroot-$(dpkg-query -W -f '${Version}' rustc-web)
  [[ -d $sysroot ]] || build_sysroot "$sysroot"
  export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS="--sysroot=$sysroot"
}

build_sysroot() {
  say "Building Rust's standard library for wasm32 (once, about a minute)"
  local work
  work=$(mktemp -d "$CACHE/sysroot-build.XXXXXX")
  local libraries=$work/sysroot/lib/rustlib/$WASM_TARGET/lib
  mkdir -p "$work/src" "$libraries"
  : >"$work/src/lib.rs"
  printf '[package]\nname = "empty"\nedition = "2021"\n[profile.release]\npanic = "abort"\n[workspace]\n' >"$work/Cargo.toml"
  (cd "$work" && RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Zforce-unstable-if-unmarked -Cembed-bitcode=yes" \
    cargo build --quiet --release --target-dir target --target "$WASM_TARGET" -Zbuild-std=std,panic_abort,test,proc_macro)
  find "$work/target/$WASM_TARGET/release/deps" \( -name '*.rlib' -o -name '*.rmeta' \) ! -name 'libempty-*' \
    -exec cp {} "$libraries" \;
  mv "$work/sysroot" "$1"
  rm -rf "$work"
}

use_wasm_rust() {
  have cargo || fail "Rust is not installed; see https://rustup.rs"
  # A script that called this one has already chosen.
  [[ ${CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS:-} == --sysroot=* ]] && return
  if [[ ${FRAMESCOPE_RUST:-} != debian ]]; then
    rust_has_wasm && return
    say "Adding Rust's wasm32 target"
    have rustup && rustup target add "$WASM_TARGET" && return
    have apt-get || fail "rustup could not add the $WASM_TARGET target; check the network and try again"
  fi
  say "Using Debian's Rust, with a standard library for wasm32 built from its source"
  use_debian_rust
}

# cargo_tool COMMAND CRATE VERSION [FLAG...]: puts that version of the command on PATH.
cargo_tool() {
  local command=$1 crate=$2 version=$3
  local home=$CACHE/$command-$version
  [[ $("$command" --version 2>/dev/null) == *" $version" ]] && return
  if [[ ! -x $home/bin/$command ]]; then
    say "Building $crate $version (once, 5 to 10 minutes)"
    # From another folder, so that this project's Cargo settings do not apply.
    (cd "$CACHE" && cargo install --quiet "$crate" --version "$version" --root "$home" "${@:4}")
  fi
  export PATH=$home/bin:$PATH
}

locked_version() { sed -n "/^name = \"$1\"\$/{n;s/version = \"\(.*\)\"/\1/p;}" Cargo.lock; }

use_node_packages() {
  need npm npm
  if [[ ! node_modules/.package-lock.json -nt package-lock.json ]]; then
    say "Installing the npm packages"
    npm ci --silent --no-audit --no-fund
  fi
  export PATH=$ROOT/node_modules/.bin:$PATH
}

use_page_tools() {
  mkdir -p "$CACHE"
  use_wasm_rust
  cargo_tool wasm-bindgen wasm-bindgen-cli "$(locked_version wasm-bindgen)"
  cargo_tool trunk trunk "$TRUNK_VERSION" --locked
  # With npm, wasm-opt comes from the lock file. Without it, Trunk downloads one.
  if have npm; then use_node_packages; fi
}
