# Which lines of src/ the unit tests and the command's tests run. build/coverage/report shows
# the others, and the branches that went one way only.
# shellcheck shell=bash disable=SC2046
install_packages test coverage
configure_tree coverage --enable-testsuite --enable-command --enable-skf --enable-provider \
    --disable-shared CFLAGS='-Og -DSMX_NO_UNROLL --coverage'
find "${tree:?}" -name '*.gcda' -delete
SMX_SANITIZED=1 run_tests $(make_value TESTS | tr ' ' '\n' | grep -v '^tests/product/')

quietly "$tree/lcov.out" lcov --capture --directory "$tree" --include "${root:?}/src/*" \
    --rc lcov_branch_coverage=1 --output-file "$tree/counts.info"
quietly "$tree/genhtml.out" genhtml --branch-coverage --output-directory "$tree/report" "$tree/counts.info"
percent=$(sed -n 's/^ *lines\.*: \([0-9.]*\)%.*/\1/p' "$tree/genhtml.out")
step "at least 90% of the lines are run: $percent%" test "${percent%.*}" -ge 90
