unit_tests += tests/token/cardapi/test_card_api

tests_token_cardapi_test_card_api_SOURCES = \
    tests/token/cardapi/ciphers.c \
    tests/token/cardapi/exchange.c \
    tests/token/cardapi/expect.h \
    tests/token/cardapi/keys.c \
    tests/token/cardapi/signatures.c
tests_token_cardapi_test_card_api_LDADD = $(token_libraries)
