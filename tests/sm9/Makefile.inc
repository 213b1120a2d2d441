unit_tests += tests/sm9/test_vectors
EXTRA_DIST += tests/sm9/fixtures.h
