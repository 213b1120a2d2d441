# Shared by the checks that build for another processor and run under qemu-user.
# shellcheck shell=bash

# configure_cross_tree HOST OPTION...: sets $tree to a static build of the engine and the card.
configure_cross_tree() {
    configure_tree "$1" --host="$1" --disable-shared --enable-card \
        --disable-{command,libcrypto,skf,pcsc,gateway,testsuite,emulation,bench} CFLAGS=-O2 "${@:2}"
}

# start_engine_tests NAME CHOICE TESTS COMMAND...: runs the tests whose names contain TESTS.
# CHOICE is the level and the kernels that the emulated CPU should get.
start_engine_tests() {
    start_step "$1" env SMX_SOURCE_DIR="${root:?}" SMX_TEST_CHOICE="$2" "${@:4}" \
        "${tree:?}/tests/cross/test_engine" "$3"
}
