# The unit tests and the command under ASan and UBSan, and the threaded tests under TSan.
# shellcheck shell=bash disable=SC2046
install_packages test clang

configure_check_tree asan CC=clang \
    CFLAGS='-O1 -g -DSMX_NO_UNROLL -fsanitize=address,undefined -fno-sanitize-recover=all'
SMX_SANITIZED=1 run_tests $(make_value TESTS | tr ' ' '\n' | grep -v '^tests/product/')

configure_check_tree tsan CC=clang \
    CFLAGS='-O1 -g -DSMX_NO_UNROLL -fsanitize=thread'
for program in $(make_value unit_tests | tr ' ' '\n' | grep threads); do
    build "$program"
    step "$program (TSan)" "${tree:?}/$program"
done
