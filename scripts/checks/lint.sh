# Formatting, linters and compiler warnings. SMX_LINT_ONLY, a pattern, narrows the files.
# shellcheck shell=bash
install_packages test bench chart clang lint valgrind aarch64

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

flags=(-Iinclude -Isrc -Itests -D_GNU_SOURCE -DSMX_X86_64 -DSMX_HAVE_NASM -DSMX_HAVE_SECURE_GETENV
    -DSMX_HAVE_LIBCRYPTO -DSMX_HAVE_PCSC -isystem /usr/include/PCSC)
strict=("${flags[@]}" -Wall -Wextra -Wconversion -Wshadow -Werror -O2 -fsyntax-only)
strict_c=(-std=c11 -Wmissing-prototypes -Wvla "${strict[@]}")

step clang-format each '*.c' '*.h' '*.cc' -- clang-format --dry-run --Werror
for compiler in gcc clang; do
    step "$compiler warnings" each '*.c' ':!tests' ':!src/asm/arm' -- "$compiler" "${strict_c[@]}"
done
for compiler in g++ clang++; do
    step "$compiler warnings" each '*.cc' 'include/*.h' -- "$compiler" -x c++ "${strict[@]}"
done
step clang-tidy each '*.c' '*.cc' ':!src/asm/arm' -- \
    sh -c "clang-tidy --quiet \"\$@\" -- ${flags[*]}" sh

arm_files=('src/asm/arm/*.c' src/base/cpu.c 'src/*/kernels.c')
for_arm=(-USMX_X86_64 -USMX_HAVE_NASM -DSMX_AARCH64)
arm_target=--target=aarch64-linux-gnu
step "gcc warnings for AArch64" each "${arm_files[@]}" -- \
    aarch64-linux-gnu-gcc "${strict_c[@]}" "${for_arm[@]}"
step "clang warnings for AArch64" each "${arm_files[@]}" -- \
    clang "$arm_target" "${strict_c[@]}" "${for_arm[@]}"
step "clang-tidy for AArch64" each "${arm_files[@]}" -- \
    sh -c "clang-tidy --quiet \"\$@\" -- $arm_target ${flags[*]} ${for_arm[*]}" sh

step shellcheck each '*.sh' scripts/{run,test,bench,with-pcscd} .ci/run build-aux/nasm-compile -- shellcheck -x
step flake8 each '*.py' -- /usr/bin/python3 -m flake8
step mypy each '*.py' ':!tests' -- /usr/bin/python3 -m mypy --strict --ignore-missing-imports --cache-dir=/dev/null
