# As with the engine, each part is compiled once, for the libraries, the command and the tests.
# libcard is freestanding; libtoken is what a host adds to it.
libcard_la_SOURCES =
libtoken_la_SOURCES =
libtoken_la_CPPFLAGS = $(AM_CPPFLAGS) $(SKF_CFLAGS) $(PCSC_CFLAGS)
libtoken_la_LIBADD = libcard.la libeditortext.la $(SKF_LIBS) $(PCSC_LIBS) -lpthread

if CARD
noinst_LTLIBRARIES += libcard.la
endif
if SKF
noinst_LTLIBRARIES += libtoken.la
endif

include src/token/apdu/Makefile.inc
include src/token/store/Makefile.inc
include src/token/card/Makefile.inc
include src/token/backup/Makefile.inc
include src/token/applets/Makefile.inc
include src/token/cardapi/Makefile.inc
include src/token/gp/Makefile.inc
include src/token/gba/Makefile.inc
include src/token/framing/Makefile.inc
include src/token/host/Makefile.inc
include src/token/transport/Makefile.inc
include src/token/client/Makefile.inc
include src/token/skf/Makefile.inc
include src/token/java/Makefile.inc
