# The command against Bouncy Castle and sm-crypto, in both directions.
# shellcheck shell=bash
install_packages test interop
configure_test_tree
build smx

peers=${root:?}/build/interop
mkdir -p "$peers"
if ! cmp -s tests/interop/package.json "$peers/installed.json"; then
    say "Installing sm-crypto with npm in ${peers#"$root"/}"
    cp tests/interop/package.json "$peers"
    quietly "$peers/npm.out" npm install --prefix "$peers" --ignore-scripts --no-audit --no-fund \
        --no-package-lock
    cp tests/interop/package.json "$peers/installed.json"
fi

# BCPROV_JAR names Bouncy Castle where it is not in Debian's place.
classes=$peers:${BCPROV_JAR:-/usr/share/java/bcprov.jar}
# Debian's jar refers to optional ones that are not installed, which is all that -path lets pass.
step "javac -Xlint" javac -Xlint:all,-path -Werror -cp "$classes" -d "$peers" tests/interop/*.java
step tests/interop/test_peers.py env CLASSPATH="$classes" NODE_PATH="$peers/node_modules" \
    PYTHONPATH="$root/tests/cli" SMX_BUILD_DIR="${tree:?}" \
    "$(make_value PYTHON)" -B -m pytest -p no:cacheprovider -q -rs tests/interop
