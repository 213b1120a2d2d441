# A test of the token links $(token_libraries) or $(card_libraries) as its own LDADD.
card_libraries = libcard.la $(LDADD)
token_libraries = libtoken.la $(LDADD)

if SKF
include tests/token/store/Makefile.inc
include tests/token/card/Makefile.inc
include tests/token/cardapi/Makefile.inc
include tests/token/gp/Makefile.inc
include tests/token/gba/Makefile.inc
include tests/token/framing/Makefile.inc
include tests/token/host/Makefile.inc
include tests/token/transport/Makefile.inc
include tests/token/skf/Makefile.inc
include tests/token/backup/Makefile.inc
include tests/token/java/Makefile.inc
endif

# This compiles the card a second time, so only `scripts/test small` builds it.
EXTRA_PROGRAMS += tests/token/card/test_small_card
tests_token_card_test_small_card_SOURCES = tests/token/card/test_small_card.c $(libcard_la_SOURCES)
tests_token_card_test_small_card_CPPFLAGS = $(AM_CPPFLAGS) -DSMX_CARD_SMALL \
    -DSMX_CARD_VERIFICATION_COMMANDS=0 -DSMX_CARD_KEY_EXTENSIONS=0
