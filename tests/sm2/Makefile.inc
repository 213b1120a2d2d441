unit_tests += tests/sm2/test_vectors
EXTRA_DIST += tests/sm2/fixtures.h
