unit_tests += tests/token/host/test_tokens
constant_time_tests += tests/token/host/ct_store_key
EXTRA_DIST += tests/token/host/fixtures

tests_token_host_test_tokens_SOURCES = \
    tests/token/host/faults.c \
    tests/token/host/fixtures.c \
    tests/token/host/tokens.c \
    tests/token/host/tokens.h
tests_token_host_test_tokens_LDADD = $(token_libraries)
tests_token_host_ct_store_key_LDADD = $(token_libraries)
