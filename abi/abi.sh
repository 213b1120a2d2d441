#!/usr/bin/env bash
# The binary interface of the shared libraries, as abigail-tools describes it.
#   abi/abi.sh record          builds the libraries and rewrites the files in this folder
#   abi/abi.sh check FOLDER    fails if the libraries there break a recorded interface
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/../scripts/common.sh"

libraries=(libsmx libsmx-card libsmx-libcrypto libsmx-skf)

# describe LIBRARY: its exported functions and the public types that they reach. Numbers
# stand in for the names of source files.
describe() {
    abidw --exported-interfaces-only --headers-dir "$root/include/smx" --drop-private-types \
        --drop-undefined-syms --no-architecture --no-corpus-path --no-comp-dir-path --no-elf-needed \
        --no-parameter-names --no-show-locs --no-write-default-sizes \
        --type-id-style hash "$1" |
        awk '/<abi-instr /{ sub(/path=[^ ]*/, "path=\047" ++units "\047") } 1'
}

record() {
    local library
    install_packages install
    configure_tree abi --enable-skf --disable-static --disable-testsuite CFLAGS='-O0 -g -DSMX_NO_UNROLL'
    build "${libraries[@]/%/.la}"
    for library in "${libraries[@]}"; do
        describe "$tree/.libs/$library.so" >"$tree/$library.abi"
        mv "$tree/$library.abi" "$root/abi"
    done
}

# abidiff passes new enumerators, and here new functions; any other change sets its status.
check() {
    local library status=0
    built=$(mktemp)
    trap 'rm -f "$built"' EXIT
    for library in "${libraries[@]}"; do
        describe "$1/$library.so" >"$built"
        grep -q '<function-decl' "$built" || die "$1/$library.so was built without -g."
        abidiff --no-added-syms "$root/abi/$library.abi" "$built" || status=1
    done
    return $status
}

case $#:${1-} in
1:record) record ;;
2:check) check "$2" ;;
*) die "Usage: $0 record | check FOLDER" ;;
esac
