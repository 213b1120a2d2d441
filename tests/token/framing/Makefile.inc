unit_tests += tests/token/framing/test_framing
tests_token_framing_test_framing_LDADD = $(card_libraries)
fuzz_targets += tests/token/framing/fuzz_framing
EXTRA_DIST += tests/token/framing/fuzz_framing.corpus
tests_token_framing_fuzz_framing_LDADD = $(card_libraries)
