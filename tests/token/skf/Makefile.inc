unit_tests += \
    tests/token/skf/test_mock_card \
    tests/token/skf/test_skf \
    tests/token/skf/test_threads
python_tests += tests/token/skf/test_loading.py
constant_time_tests += tests/token/skf/ct_skf
fuzz_targets += tests/token/skf/fuzz_replies
EXTRA_DIST += tests/token/skf/fuzz_replies.corpus

skf_fixture = tests/token/skf/expect.h tests/token/skf/fixture.c tests/token/skf/fixture.h
skf_mock_link = tests/token/skf/mock_link.c tests/token/skf/mock_link.h
skf_every_function = \
    tests/token/skf/every_function.c \
    tests/token/skf/every_function.h \
    tests/token/skf/every_function.inc

tests_token_skf_test_skf_SOURCES = \
    $(skf_fixture) \
    tests/token/skf/access.c \
    tests/token/skf/ciphers.c \
    tests/token/skf/clients.c \
    tests/token/skf/devices.c \
    tests/token/skf/digests.c \
    tests/token/skf/rsa.c \
    tests/token/skf/sharing.c \
    tests/token/skf/sm2.c \
    tests/token/skf/sm9.c \
    tests/token/skf/storage.c \
    tests/token/skf/vpn.c
tests_token_skf_test_threads_SOURCES = $(skf_fixture) tests/token/skf/threads.c
tests_token_skf_test_mock_card_SOURCES = \
    $(skf_every_function) \
    $(skf_mock_link) \
    tests/token/skf/arguments.c \
    tests/token/skf/replies.c
tests_token_skf_ct_skf_SOURCES = $(skf_mock_link) tests/token/skf/ct_skf.c
tests_token_skf_fuzz_replies_SOURCES = \
    $(skf_every_function) \
    $(skf_mock_link) \
    tests/token/skf/fuzz_replies.c

tests_token_skf_test_skf_LDADD = $(token_libraries)
tests_token_skf_test_threads_LDADD = $(token_libraries)
tests_token_skf_test_mock_card_LDADD = $(token_libraries)
tests_token_skf_ct_skf_LDADD = $(token_libraries)
tests_token_skf_fuzz_replies_LDADD = $(token_libraries)
