unit_tests += tests/sm3/test_kdf
