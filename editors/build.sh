# shellcheck shell=bash
# What the install, release and test scripts share: building the server and the two clients.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
target=${CARGO_TARGET_DIR:-$root/target}

fail() {
  echo "error: $*" >&2
  exit 1
}

# require COMMAND WHAT: stops unless the command exists.
require() {
  command -v "$1" >/dev/null || fail "'$1' was not found. Install $2 and run this again."
}

require_node() {
  require npm "Node.js 20.19 or later"
  node -e 'const [major, minor] = process.versions.node.split(".");
    process.exit(major * 100 + Number(minor) < 2019 ? 1 : 0)' ||
    fail "Node.js $(node --version) is too old. Install 20.19 or later and run this again."
}

# Sets $server to the binary to ship: $ALP_SERVER if that is set, else a fresh release build.
build_server() {
  server=${ALP_SERVER:-}
  [[ -n $server ]] && return
  require cargo "Rust (https://rustup.rs)"
  cargo build --manifest-path "$root/Cargo.toml" --target-dir "$target" --release --locked --bin alp
  server=$target/release/alp
}

# node_packages FOLDER: installs the folder's locked packages, unless exactly those are there.
node_packages() {
  require_node
  cmp -s "$1/package-lock.json" "$1/node_modules/.installed" && return
  (cd "$1" && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error)
  cp "$1/package-lock.json" "$1/node_modules/.installed"
}

# build_vsix SERVER OUTPUT: packages the VS Code extension for this platform, with the server inside.
build_vsix() {
  node_packages "$root/editors/vscode"
  mkdir -p "$(dirname "$2")"
  node "$root/editors/vscode/scripts/package.mjs" "$1" "$2"
}

# build_neovim_plugin SERVER FOLDER: makes a copy of the plugin that holds its server and parser.
build_neovim_plugin() {
  local part grammar=$root/tree-sitter-alp/src
  require "${CC:-cc}" "a C compiler"
  mkdir -p "$2/bin" "$2/parser"
  for part in doc ftplugin lsp lua plugin queries; do
    cp -RL "$root/editors/nvim/$part" "$2"
  done
  cp "$1" "$2/bin/alp"
  "${CC:-cc}" -shared -fPIC -O2 -I "$grammar" "$grammar"/*.c -o "$2/parser/alp.so"
}
