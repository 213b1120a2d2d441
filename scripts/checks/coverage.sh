# Which lines of src/ the unit tests and the command's tests run. build/coverage/report.txt lists
# the others, and branches.txt the branches that went one way only.
# shellcheck shell=bash disable=SC2046
install_packages test coverage
configure_tree coverage --enable-testsuite --enable-command --enable-skf --enable-provider \
    --disable-shared CFLAGS='-Og -DSMX_NO_UNROLL --coverage'
find "${tree:?}" -name '*.gcda' -delete
SMX_SANITIZED=1 run_tests $(make_value TESTS | tr ' ' '\n' | grep -v '^tests/product/')

quietly "$tree/gcovr.out" gcovr --root "${root:?}" --filter "$root/src/" \
    --object-directory "$tree" --gcov-ignore-parse-errors --json "$tree/counts.json" "$tree/src"
gcovr --add-tracefile "$tree/counts.json" --branches --output "$tree/branches.txt"
step "90% of the lines are run" gcovr --add-tracefile "$tree/counts.json" --fail-under-line 90 \
    --output "$tree/report.txt"
grep '^TOTAL' "$tree/report.txt"
