libcard_la_SOURCES += \
    src/token/card/applications.c \
    src/token/card/authentication.c \
    src/token/card/call.c \
    src/token/card/call.h \
    src/token/card/card.c \
    src/token/card/card.h \
    src/token/card/commands.c \
    src/token/card/commands.h \
    src/token/card/connection.c \
    src/token/card/connection.h \
    src/token/card/containers.c \
    src/token/card/device.c \
    src/token/card/directory.c \
    src/token/card/directory.h \
    src/token/card/dispatch.c \
    src/token/card/files.c \
    src/token/card/firmware.c \
    src/token/card/handlers.h \
    src/token/card/handles.c \
    src/token/card/handles.h \
    src/token/card/keys.c \
    src/token/card/records.c \
    src/token/card/records.h \
    src/token/card/settings.h

include src/token/card/crypto/Makefile.inc

EXTRA_DIST += src/token/card/libsmx-card.map

if CARD
pkginclude_HEADERS += include/smx/card.h include/smx/card_algorithms.h
pkgconfig_DATA += smx-card.pc

# The card uses parts of the engine that libsmx hides, so it carries its own copy.
lib_LTLIBRARIES += libsmx-card.la
libsmx_card_la_SOURCES =
libsmx_card_la_LIBTOOLFLAGS =
libsmx_card_la_LIBADD = libcard.la libengine.la
libsmx_card_la_LDFLAGS = $(AM_LDFLAGS) $(CARD_EXPORTS) -no-undefined -version-info 0:0:0
EXTRA_libsmx_card_la_DEPENDENCIES = src/token/card/libsmx-card.map
endif
