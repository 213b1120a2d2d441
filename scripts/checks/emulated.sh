# The unit tests on the emulated kernels, which a CPU that has every level would never run.
# shellcheck shell=bash disable=SC2046
install_packages test
configure_tree test --enable-testsuite --enable-command --enable-gateway --enable-libcrypto
SMX_TEST_EMULATE=1 run_tests $(make_value unit_tests)
