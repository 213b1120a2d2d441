unit_tests += tests/token/card/test_card
constant_time_tests += tests/token/card/ct_authentication
fuzz_targets += tests/token/card/fuzz_commands
EXTRA_DIST += tests/token/card/harness.h tests/token/card/samples.h tests/token/card/stage.h
EXTRA_DIST += tests/token/card/fuzz_commands.corpus

tests_token_card_test_card_SOURCES = \
    tests/token/card/access.c \
    tests/token/card/annexes.c \
    tests/token/card/authentication.c \
    tests/token/card/device.c \
    tests/token/card/fixtures.h \
    tests/token/card/framing.c \
    tests/token/card/objects.c \
    tests/token/card/power_cuts.c \
    tests/token/card/proofs.c \
    tests/token/card/records.c \
    tests/token/card/transactions.c
tests_token_card_test_card_LDADD = $(token_libraries)
tests_token_card_ct_authentication_LDADD = $(card_libraries)
tests_token_card_fuzz_commands_LDADD = $(token_libraries)

include tests/token/card/crypto/Makefile.inc
