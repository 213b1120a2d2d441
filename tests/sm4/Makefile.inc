unit_tests += \
    tests/sm4/test_vectors
