unit_tests += tests/base/test_residue tests/base/test_secret
constant_time_tests += tests/base/ct_leaky
