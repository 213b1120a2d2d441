unit_tests += tests/token/card/crypto/test_commands
constant_time_tests += tests/token/card/crypto/ct_commands

tests_token_card_crypto_test_commands_SOURCES = \
    tests/token/card/crypto/builders.h \
    tests/token/card/crypto/ciphers.c \
    tests/token/card/crypto/digests.c \
    tests/token/card/crypto/every_command.c \
    tests/token/card/crypto/fixtures.h \
    tests/token/card/crypto/known_answers.c \
    tests/token/card/crypto/rsa.c \
    tests/token/card/crypto/session_keys.c \
    tests/token/card/crypto/sm2.c \
    tests/token/card/crypto/sm9.c \
    tests/token/card/crypto/tour.h \
    tests/token/card/crypto/vpn.c
tests_token_card_crypto_test_commands_LDADD = $(token_libraries)
tests_token_card_crypto_ct_commands_LDADD = $(card_libraries)
