# A test of the token links $(token_libraries) or $(card_libraries) as its own LDADD.
card_libraries = libcard.la $(LDADD)
token_libraries = libtoken.la $(LDADD)

if SKF
include tests/token/store/Makefile.inc
include tests/token/card/Makefile.inc
include tests/token/framing/Makefile.inc
include tests/token/host/Makefile.inc
include tests/token/transport/Makefile.inc
include tests/token/skf/Makefile.inc
endif
