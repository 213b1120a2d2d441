# No branch or address may depend on a secret: valgrind checks what gcc and clang emit, and
# MemorySanitizer checks the kernels that valgrind cannot run.
# shellcheck shell=bash
install_packages test clang valgrind

is_caught() {
    local report
    report=$("$@" 2>&1) && return 1
    grep -E 'depends on a secret|use-of-uninitialized-value' <<<"$report"
}

# check_secrets NAME RUNNER CONFIGURE-OPTION...
check_secrets() {
    local name=$1 runner program programs leak
    read -ra runner <<<"$2"
    shift 2
    configure_check_tree "secrets-$name" CPPFLAGS=-DSMX_CHECK_SECRETS "$@"
    read -ra programs <<<"$(make_value constant_time_tests)"
    build "${programs[@]}"
    for program in "${programs[@]}"; do
        if [[ $program == */ct_leaky ]]; then
            for leak in branch index; do
                start_step "a planted $leak is caught ($name)" is_caught "${runner[@]}" "${tree:?}/$program" $leak
            done
        else
            start_step "$program ($name)" "${runner[@]}" "$tree/$program"
        fi
    done
    finish_steps
}

memcheck='valgrind -q --error-exitcode=1'
check_secrets gcc "$memcheck" CC=gcc CFLAGS='-O2 -g'
check_secrets clang "$memcheck" CC=clang CFLAGS='-O2 -gdwarf-4'
check_secrets msan env CC=clang CFLAGS='-O2 -g -DSMX_NO_UNROLL -fsanitize=memory' --disable-assembly

configure_test_tree
build tests/base/test_residue
step tests/base/test_residue "${tree:?}/tests/base/test_residue"
