unit_tests += tests/random/test_drbg tests/random/test_system_threads
constant_time_tests += tests/random/ct_drbg
tests_random_test_system_threads_LDFLAGS = $(AM_LDFLAGS) -pthread
