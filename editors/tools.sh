# Shared by the scripts under editors/: finds the server, and installs the tools that they need.
# Downloads are kept in a cache, so only the first run is slow.
# shellcheck shell=bash

editors=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/faultline
neovim_versions=(0.11.7 0.12.2)
code_server_version=4.100.3

fail() {
  echo "error: $*" >&2
  exit 1
}

# Makes $FAULTLINE the absolute path of the server binary.
need_server() {
  local path=${FAULTLINE:-$editors/../target/release/faultline}
  [ -x "$path" ] || fail "there is no server at $path; run 'cargo build --release' or set FAULTLINE"
  FAULTLINE=$(cd "$(dirname "$path")" && pwd)/$(basename "$path")
  export FAULTLINE
}

# apt_install PACKAGE...
apt_install() {
  command -v apt-get >/dev/null || fail "install these first (Debian's names): $*"
  echo "Installing $*" >&2
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  [ "$(id -u)" = 0 ] || apt=(sudo "${apt[@]}")
  "${apt[@]}" update
  "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null
}

# need COMMAND:PACKAGE...
need() {
  local pair missing=()
  for pair in "$@"; do
    command -v "${pair%%:*}" >/dev/null || missing+=("${pair#*:}")
  done
  [ ${#missing[@]} = 0 ] || apt_install "${missing[@]}"
}

need_node_modules() {
  need node:nodejs npm:npm
  if [ ! "$editors/vscode/node_modules/.package-lock.json" -nt "$editors/vscode/package-lock.json" ]; then
    (cd "$editors/vscode" && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error)
  fi
}

# Sets $neovims to the binaries to test: $FAULTLINE_NVIM, or else one of each supported version.
# Debian's Neovim is too old, so they come from conda-forge.
need_neovims() {
  neovims=(${FAULTLINE_NVIM:+"$FAULTLINE_NVIM"})
  [ ${#neovims[@]} = 0 ] || return 0
  local version home
  for version in "${neovim_versions[@]}"; do
    home=$cache/neovim-$version
    if [ ! -e "$home/installed" ]; then
      command -v micromamba >/dev/null ||
        fail "install micromamba, which fetches Neovim, or set FAULTLINE_NVIM to a Neovim of your own"
      echo "Installing Neovim $version into $home" >&2
      rm -rf "$home"
      micromamba create --quiet --yes --prefix "$home" --override-channels -c conda-forge "nvim=$version"
      touch "$home/installed"
    fi
    neovims+=("$home/bin/nvim")
  done
}

# Sets $CODE_SERVER to the entry script of VS Code as a web server, and $CHROMIUM to a browser.
need_vscode() {
  local home=$cache/code-server-$code_server_version
  need node:nodejs npm:npm chromium:chromium rg:ripgrep make:make g++:g++ python3:python3
  if [ ! -e "$home/installed" ]; then
    echo "Installing code-server $code_server_version into $home" >&2
    rm -rf "$home"
    mkdir -p "$home"
    (cd "$home" && install_code_server)
    touch "$home/installed"
  fi
  CHROMIUM=$(command -v chromium)
  export CHROMIUM CODE_SERVER=$home/package/out/node/entry.js
}

# Its own install script downloads binaries; this builds the three native modules that it needs.
install_code_server() {
  npm_config_nodedir=$(node -p 'path.resolve(process.execPath, "../..")')
  export npm_config_nodedir npm_config_build_from_source=true npm_config_loglevel=error JOBS=max
  local install=(npm install --omit=dev --ignore-scripts --no-audit --no-fund)
  npm pack "code-server@$code_server_version" >/dev/null
  tar xzf code-server-*.tgz
  rm code-server-*.tgz
  cd package
  "${install[@]}"
  npm rebuild argon2
  cd lib/vscode
  "${install[@]}"
  npm rebuild @vscode/spdlog native-watchdog
  ln -sfn node_modules node_modules.asar
  mkdir -p node_modules/@vscode/ripgrep/bin
  ln -sf "$(command -v rg)" node_modules/@vscode/ripgrep/bin/rg
}
