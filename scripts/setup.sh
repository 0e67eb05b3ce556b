# Sourced by the other scripts: installs a linker and Rust where they are missing, and puts cargo on the PATH.

have() { command -v "$1" >/dev/null; }

# Installs Debian packages, or says what to install on another system.
install_packages() {
    if ! have apt-get; then
        echo "please install: $*" >&2
        return 1
    fi
    local as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@"
}

PATH="$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"
have cc || install_packages build-essential
if ! have cargo; then
    have curl || install_packages curl ca-certificates
    curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path
fi
