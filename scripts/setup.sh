# Sourced by the other scripts, from the root: installs a linker and Rust where they are missing, and puts cargo on the PATH.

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

target=${CARGO_TARGET_DIR:-$PWD/target}

# Puts a Python environment of the project's own on the PATH, with these packages in it.
use_python() {
    python3 -c 'import ensurepip' 2>/dev/null || install_packages python3-venv
    [ -x "$target/python/bin/pip" ] || python3 -m venv "$target/python"
    PATH="$(cd "$target/python/bin" && pwd):$PATH"
    pip install --quiet --disable-pip-version-check "$@"
}

# Fails unless the program and the package in a Python environment compute a basis, away from the checkout.
check_python_install() (
    cd "$1"
    check_program bin/escalier
    bin/python -c 'import escalier; assert str(escalier.parse("x^2 - 1, x^3 - 1").groebner_basis()) == "x-1"'
)

check_program() {
    [ "$(echo 'x^2 - 1, x^3 - 1' | "$1" gb - --format list)" = x-1 ]
}
