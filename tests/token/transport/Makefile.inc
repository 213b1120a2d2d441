unit_tests += tests/token/transport/test_links_threads
fuzz_targets += tests/token/transport/fuzz_vpcd
# These need a pcscd, which only scripts/checks/pcsc.sh provides.
EXTRA_PROGRAMS += tests/token/transport/through_pcscd tests/token/transport/with_card
EXTRA_DIST += tests/token/transport/fuzz_vpcd.corpus tests/token/transport/reader.h

tests_token_transport_test_links_threads_SOURCES = \
    tests/token/transport/links.c \
    tests/token/transport/links.h \
    tests/token/transport/vpcd.c
tests_token_transport_test_links_threads_LDADD = $(token_libraries)
tests_token_transport_fuzz_vpcd_LDADD = $(token_libraries)
tests_token_transport_through_pcscd_LDADD = $(token_libraries)
tests_token_transport_with_card_LDADD = $(token_libraries)
