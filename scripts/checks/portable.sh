# The portable code under qemu-user, on 32-bit ARM and on big-endian s390x: the vectors, the frozen
# flash store, and a store that each writes for the other.
# shellcheck shell=bash
install_packages test portable
# shellcheck source=scripts/cross.sh
source "${root:?}/scripts/cross.sh"

declare -A hosts=([arm]=arm-linux-gnueabihf [s390x]=s390x-linux-gnu)
stores=$(mktemp -d)

# start_store_test NAME CPU TEST STORE
start_store_test() {
    start_step "$1" env SMX_SOURCE_DIR="$root" SMX_TEST_STORES="$stores" SMX_TEST_STORE="$4" \
        "qemu-$2" "$root/build/${hosts[$2]}/tests/cross/test_store" "$3"
}

for cpu in arm s390x; do
    configure_cross_tree "${hosts[$cpu]}"
    build tests/cross/test_engine tests/cross/test_store
    start_engine_tests "the engine on $cpu" \
        "portable: portable portable portable portable portable serial portable serial" "" "qemu-$cpu"
    start_store_test "the version 1 store on $cpu" "$cpu" fixture ""
    start_store_test "$cpu writes a store" "$cpu" writes "$cpu"
done
finish_steps
start_store_test "arm opens the store of s390x" arm another s390x
start_store_test "s390x opens the store of arm" s390x another arm
finish_steps
rm -r "$stores"
