# The unit tests on the emulated kernels, which a CPU that has every level would never run.
# shellcheck shell=bash disable=SC2046
install_packages test
configure_test_tree
SMX_TEST_EMULATE=1 run_tests $(make_value unit_tests)
step "the twins were used" grep -q '(avx512, emulated)' "${tree:?}/tests/sm4/test_modes.log"
