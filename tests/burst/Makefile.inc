unit_tests += tests/burst/test_bursts tests/burst/test_threads
constant_time_tests += tests/burst/ct_bursts
fuzz_targets += tests/burst/fuzz_bursts
EXTRA_DIST += tests/burst/fuzz_bursts.corpus
EXTRA_DIST += tests/burst/model.h
