# The unit tests at every CPU level, and the tests of the command and the built libraries.
# shellcheck shell=bash disable=SC2046
install_packages test
configure_test_tree
run_tests $(make_value TESTS)
