# The unit tests at every CPU level, and the tests of the command and the built libraries.
# shellcheck shell=bash disable=SC2046
install_packages test
configure_tree test --enable-testsuite --enable-command --enable-gateway --enable-libcrypto
run_tests $(make_value TESTS)
