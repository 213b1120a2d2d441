unit_tests += tests/base/test_secret
constant_time_tests += tests/base/ct_leaky

# Its outcome depends on the compiler, so only `scripts/test constant-time` and `small` run it.
EXTRA_PROGRAMS += tests/base/test_residue
