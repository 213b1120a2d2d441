# Formatting, linters and compiler warnings. SMX_LINT_ONLY, a pattern, narrows the files.
# shellcheck shell=bash
install_packages test bench chart clang lint valgrind aarch64 firmware java

files() {
    git ls-files --cached --others --exclude-standard -- "$@" | grep -E "${SMX_LINT_ONLY:-.}" || true
}

# each PATHSPEC... -- COMMAND...: runs the command on each matching file.
each() {
    local pathspecs=()
    while [[ $1 != -- ]]; do
        pathspecs+=("$1")
        shift
    done
    shift
    files "${pathspecs[@]}" | xargs -r -P "${jobs:?}" -n 1 "$@"
}

# tidy FLAGS FILE: the findings alone, without the analyzer's path to each.
# shellcheck disable=SC2016
tidy=(sh -c 'said=$(clang-tidy --quiet "$1" -- $0 2>&1) || { echo "$said" | grep -A2 error; exit 1; }')
strict=(-Wall -Wextra -Wconversion -Wshadow -Werror -O2 -fsyntax-only)
strict_c=(-std=c11 -Wmissing-prototypes -Wvla "${strict[@]}")

# lint_c NAME GCC PATHSPEC...: the files as built with $flags, to which clang adds $clang_flags.
lint_c() {
    local name=$1 gcc=$2
    shift 2
    step "gcc warnings ($name)" each "$@" ':!tests' -- "$gcc" "${flags[@]}" "${strict_c[@]}"
    step "clang warnings ($name)" each "$@" ':!tests' -- \
        clang "${flags[@]}" "${clang_flags[@]}" "${strict_c[@]}"
    step "clang-tidy ($name)" each "$@" -- "${tidy[@]}" "${flags[*]} ${clang_flags[*]}"
}

step clang-format each '*.c' '*.h' '*.cc' -- clang-format --dry-run --Werror

jdk=$(dirname "$(dirname "$(readlink -f "$(command -v javac)")")")
flags=(-Iinclude -Isrc -Itests -D_GNU_SOURCE -DSMX_X86_64 -DSMX_HAVE_NASM -DSMX_HAVE_SECURE_GETENV
    -DSMX_HAVE_LIBCRYPTO -DSMX_HAVE_PCSC -isystem /usr/include/PCSC
    -isystem "$jdk/include" -isystem "$jdk/include/linux")
clang_flags=()
lint_c x86-64 gcc '*.c' ':!src/asm/arm' ':!firmware' ':!tests/firmware/probe.c'
for compiler in g++ clang++; do
    step "$compiler warnings" each '*.cc' 'include/*.h' -- "$compiler" -x c++ "${flags[@]}" "${strict[@]}"
done
step "clang-tidy (C++)" each '*.cc' -- "${tidy[@]}" "${flags[*]}"

flags=(-Iinclude -Isrc -D_GNU_SOURCE -DSMX_AARCH64 -DSMX_HAVE_SECURE_GETENV)
clang_flags=(--target=aarch64-linux-gnu)
lint_c AArch64 aarch64-linux-gnu-gcc 'src/asm/arm/*.c' src/base/cpu.c 'src/*/kernels.c'

flags=(-Iinclude -Isrc -Itests -Ifirmware -mcpu=cortex-m4 -mthumb -ffreestanding -DSMX_SMALL_TABLES
    -DSMX_CARD_SMALL)
clang_flags=(--target=arm-none-eabi -isystem /usr/include/newlib)
lint_c Cortex-M4 arm-none-eabi-gcc 'firmware/*.c' tests/firmware/probe.c

step shellcheck each '*.sh' scripts/{run,test,bench,with-pcscd} .ci/run build-aux/nasm-compile -- shellcheck -x
step flake8 each '*.py' -- /usr/bin/python3 -m flake8
step mypy each '*.py' ':!tests' -- /usr/bin/python3 -m mypy --strict --ignore-missing-imports --cache-dir=/dev/null
