# The Cortex-M4 firmware on qemu: its budgets, and the host's SKF library against its card.
# shellcheck shell=bash
install_packages test firmware
configure_test_tree
build tests/firmware/over_serial tests/token/skf/test_skf
images=${root:?}/build/firmware
mkdir -p "$images"
quietly "$images/make.out" make -C firmware -j"${jobs:?}" ENTROPY=insecure-debugger \
    CFLAGS=-Werror ../build/firmware/{card,symmetric,sm2,sm9}.elf
rm -f "$images"/*.log
board=$(mktemp -d)
qemu=(qemu-system-arm -M mps2-an386 -nodefaults -nic none -display none -semihosting)

docs_list_the_sources() {
    # shellcheck disable=SC2016
    sed -n '/^```make$/,/^```$/p' docs/porting.md | sed '1d;$d' | diff - firmware/sources.mk
}

entropy_must_be_named() {
    env -u ENTROPY make -n -C firmware 2>&1 | grep 'Set ENTROPY'
    ((PIPESTATUS[0] != 0 && PIPESTATUS[1] == 0))
}

has_no_heap_or_stdio() {
    arm-none-eabi-nm "$images/card.elf" >"$board/symbols" &&
        ! grep -E ' _*(malloc|sbrk|impure_ptr|[a-z]*printf)' "$board/symbols"
}

# probe NAME: a program of tests/firmware, which logs the line of a check that fails.
probe() {
    timeout 300 "${qemu[@]}" -kernel "$images/$1.elf" -serial null -serial stdio |
        tee "$images/$1.log"
}

# with_card FLASH COMMAND...: boots the card on that flash, runs the command, and cuts the power.
with_card() (
    local flash=$board/$1 log=$images/card-$BASHPID.log line=$board/$BASHPID deadline=$((SECONDS + 120))
    shift
    "${qemu[@]}" -kernel "$images/card.elf" -machine memory-backend=flash \
        -object "memory-backend-file,id=flash,size=16M,share=on,mem-path=$flash" \
        -serial "unix:$line,server=on,wait=off" -serial "file:$log" &
    trap 'kill -KILL $!; wait; cat "$log"' EXIT
    until grep -qs '^stack' "$log"; do
        kill -0 $! && ((SECONDS < deadline)) || return
        sleep 0.1
    done
    grep -qx 'self-test status 0' "$log" &&
        SMX_TEST_DEVICE=unix:$line SMX_TEST_NOTES=$board/notes SMX_TOKEN_DIR=$board/no-tokens \
            PCSCLITE_CSOCK_NAME=$board/no-pcscd SMX_SOURCE_DIR=$root "$@"
)

# measure NAME: sets $flash, $ram and $stack. A program's RAM leaves out the stack's reservation.
measure() {
    local text data bss reserved
    read -r text data bss _ < <(arm-none-eabi-size "$images/$1.elf" | tail -n 1)
    reserved=$(arm-none-eabi-size -A "$images/$1.elf" | awk '$1 == ".stack" { print $2 }')
    flash=$((text + data)) ram=$((data + bss - reserved))
    stack=$(cat "$images/$1"*.log | sed -n 's/^stack //p' | sort -n | tail -n 1)
    echo "        $1: $flash bytes of flash, $ram of RAM and ${stack:-no measure} of stack"
    whole_ram=$((ram + reserved))
}

# within BYTES KIB
within() {
    echo "${1:-Nothing} of $(($2 * 1024)) bytes"
    ((${1:-0} != 0 && ${1:-0} <= $2 * 1024))
}

start_step "the docs list the sources" docs_list_the_sources
start_step "a stand-in for entropy must be named" entropy_must_be_named
start_step "no heap and no stdio" has_no_heap_or_stdio
for name in symmetric sm2 sm9; do
    start_step "$name on the board" probe "$name"
done
# Those of SKF's own tests that compare the card's results with the host's, within its capacities.
for name in sm9_ signature_verifies external_keys container_decrypts \
    session_keys_travel agreement_matches z_only_if the_mac_is pin_ files_keep; do
    start_step "SKF: $name" with_card "$name" "${tree:?}/tests/token/skf/test_skf" "$name"
done
finish_steps
for name in before after; do
    step "$name a power cut" with_card kept "$tree/tests/firmware/over_serial" "${name}_"
done

measure symmetric
step "SM3 and SM4 fit 12 KiB of flash" within "$flash" 12
step "SM3 and SM4 fit 1 KiB of stack" within "$stack" 1
measure sm2
step "with SM2 they fit 28 KiB of flash" within "$flash" 28
step "with SM2 they fit 3 KiB of stack" within "$stack" 3
measure card
step "the card fits 112 KiB of flash" within "$flash" 112
step "the card fits 32 KiB of RAM, with all of its stack" within "$whole_ram" 32
rm -r "$board"
