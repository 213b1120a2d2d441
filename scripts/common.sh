# Shared by the scripts in this folder: packages, build trees and the count of tests.
# shellcheck shell=bash
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
jobs=$(getconf _NPROCESSORS_ONLN)
passed=0 failed=0 skipped=0
step_names=() step_logs=()

say() {
    echo "$*" >&2
}

die() {
    say "$*"
    exit 2
}

packages_for() {
    local task
    for task in build "$@"; do
        sed -n "s/^$task: //p" "$root/scripts/packages"
    done | tr ' ' '\n' | sort -u
}

is_installed() {
    # Node.js often comes from elsewhere, and then Debian's npm conflicts with it.
    [[ $1 == npm ]] && command -v npm >/dev/null && return
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null) == installed* ]]
}

# Without apt, configure names any missing library; the tools that lead up to it are named here.
require_build_tools() {
    local tool missing=()
    for tool in "${CC:-cc}" make autoreconf automake libtoolize pkg-config; do
        command -v "${tool%% *}" >/dev/null || missing+=("$tool")
    done
    ((${#missing[@]} == 0)) || die "Missing tools: ${missing[*]}. Install them and try again."
}

# install_packages TASK...
install_packages() {
    if ! command -v apt-get >/dev/null; then
        require_build_tools
        return
    fi
    local package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
    for package in $(packages_for "$@"); do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]} != 0)) || return 0
    if ((EUID != 0)); then
        command -v sudo >/dev/null || die "As root, run: apt-get install ${missing[*]}"
        apt=(sudo "${apt[@]}")
    fi
    say "Installing with apt-get: ${missing[*]}"
    # One unreachable source should not stop an install that the others can serve.
    "${apt[@]}" update </dev/null >&2 || true
    mkdir -p "$root/build"
    quietly "$root/build/apt.log" "${apt[@]}" install -y --no-install-recommends "${missing[@]}"
}

# quietly LOG COMMAND...: shows the command's output only if it fails.
quietly() {
    local log=$1
    shift
    "$@" </dev/null >"$log" 2>&1 || {
        tail -n 60 "$log" >&2
        die "Failed: $*"
    }
}

# configure_tree NAME OPTION...: sets $tree to build/NAME, configured with these options.
configure_tree() {
    tree=$root/build/$1
    shift
    mkdir -p "$root/build"
    [[ -x $root/configure && -f $root/Makefile.in ]] ||
        quietly "$root/build/autoreconf.log" autoreconf --install "$root"
    [[ -f $tree/options && $(<"$tree/options") == "$root $*" ]] && return
    say "Configuring ${tree#"$root"/}"
    rm -rf "$tree"
    mkdir "$tree"
    # A relative path, since configure refuses a source folder with a space in its name.
    # libtool runs once a file, and takes half as long under dash as under bash.
    (cd "$tree" && CONFIG_SHELL=/bin/sh quietly configure.out ../../configure "$@")
    echo "$root $*" >"$tree/options"
}

configure_test_tree() {
    configure_tree test --enable-testsuite --enable-command --enable-gateway --enable-libcrypto \
        --enable-skf --enable-pcsc --enable-provider
}

# configure_check_tree NAME OPTION...: a static build of the tests with only what a check needs.
configure_check_tree() {
    configure_tree "$@" --enable-testsuite --disable-shared --disable-emulation
}

# build TARGET...
build() {
    quietly "$tree/make.out" make -C "$tree" -j"$jobs" "$@"
}

# The value of a variable of the Makefile. A stale Makefile talks as it remakes itself.
make_value() {
    make -s --no-print-directory -C "$tree" "print-$1" | tail -n 1
}

# tally NAME STATUS LOG: adds the log's closing count to ours, or counts the run as one test.
tally() {
    local name=$1 status=$2 log=$3 line
    local pattern='^([0-9]+) passed, ([0-9]+) failed(, ([0-9]+) skipped)?$'
    local good=$((status == 0)) bad=0 left_out=0
    line=$(grep -aE "$pattern" "$log" | tail -n 1) || true
    if [[ $line =~ $pattern ]]; then
        good=${BASH_REMATCH[1]} bad=${BASH_REMATCH[2]} left_out=${BASH_REMATCH[4]:-0}
    fi
    if ((status != 0 || bad != 0)); then
        ((bad != 0)) || bad=1
        grep -avE ':P:|warnings? generated' "$log" | tail -n 80 || true
        echo "FAILED  $name"
    else
        echo "ok      $name ($good)"
        grep -aiE '^skipped ' "$log" | sed 's/^/        /' || true
    fi
    passed=$((passed + good)) failed=$((failed + bad)) skipped=$((skipped + left_out))
}

# start_step NAME COMMAND...: starts one check as soon as a core is free. finish_steps counts it.
start_step() {
    local log
    log=$(mktemp)
    step_names+=("$1") step_logs+=("$log")
    shift
    while (($(jobs -rp | wc -l) >= jobs)); do wait -n || true; done
    { "$@" </dev/null >"$log" 2>&1 && touch "$log.ok"; } &
}

finish_steps() {
    local i status
    wait
    for i in "${!step_names[@]}"; do
        status=0
        [[ -f ${step_logs[i]}.ok ]] || status=1
        tally "${step_names[i]}" "$status" "${step_logs[i]}"
        rm -f "${step_logs[i]}"{,.ok}
    done
    step_names=() step_logs=()
}

# step NAME COMMAND...: runs one check and counts it.
step() {
    start_step "$@"
    finish_steps
}

# run_tests TEST...: builds and runs these entries of the Makefile's TESTS in $tree.
run_tests() {
    local test result status
    build check TESTS=
    for test; do rm -f "$tree/${test%.py}".{log,trs}; done
    make -C "$tree" -j"$jobs" check TESTS="$*" </dev/null >"$tree/check.out" 2>&1 || true
    for test; do
        result=$tree/${test%.py} status=0
        grep -qs '^:test-result: PASS' "$result.trs" || status=1
        tally "$test" "$status" "$result.log"
    done
}

finish() {
    if ((skipped != 0)); then
        echo "$passed passed, $failed failed, $skipped skipped"
    else
        echo "$passed passed, $failed failed"
    fi
    ((failed == 0 && passed != 0))
}
