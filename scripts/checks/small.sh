# The engine as firmware builds it: portable C in 32-bit words, small tables and -Os. It runs the
# unit tests, and the constant-time check under valgrind.
# shellcheck shell=bash disable=SC2046
install_packages test valgrind
configure_check_tree small --disable-x86 --enable-small-tables --disable-command --disable-skf \
    CPPFLAGS='-DSMX_LIMB32 -DSMX_CHECK_SECRETS' CFLAGS='-Os -g'
run_tests $(make_value unit_tests)
read -ra programs <<<"$(make_value constant_time_tests)"
extras=(tests/token/card/test_small_card tests/base/test_residue)
build "${programs[@]}" "${extras[@]}"
for program in "${extras[@]}"; do
    start_step "$program (small)" "${tree:?}/$program"
done
for program in "${programs[@]}"; do
    [[ $program == */ct_leaky ]] ||
        start_step "$program (small)" valgrind -q --error-exitcode=1 "${tree:?}/$program"
done
finish_steps
