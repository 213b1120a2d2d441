libcard_la_SOURCES += \
    src/token/gba/access.c \
    src/token/gba/access.h \
    src/token/gba/adf.c \
    src/token/gba/adf.h \
    src/token/gba/authenticate.c \
    src/token/gba/constants.h \
    src/token/gba/factories.c \
    src/token/gba/files.c \
    src/token/gba/grants.c \
    src/token/gba/milenage.c \
    src/token/gba/naf_keys.c \
    src/token/gba/personalisation.c \
    src/token/gba/pins.c \
    src/token/gba/protocol.c \
    src/token/gba/protocol.h \
    src/token/gba/usim.c

if CARD
pkginclude_HEADERS += include/smx/gba.h include/smx/gba_network.h include/smx/usim.h
endif

# A server needs AES and SHA for the network's side, but neither SQLite nor PC/SC.
if CARD
if LIBCRYPTO
pkginclude_HEADERS += include/smx/libcrypto.h
pkgconfig_DATA += smx-libcrypto.pc
lib_LTLIBRARIES += libsmx-libcrypto.la
libsmx_libcrypto_la_SOURCES = src/token/host/libcrypto.c src/token/host/libcrypto_rsa.c
libsmx_libcrypto_la_CPPFLAGS = $(AM_CPPFLAGS) $(LIBCRYPTO_CFLAGS)
libsmx_libcrypto_la_LIBTOOLFLAGS =
libsmx_libcrypto_la_LIBADD = $(LIBCRYPTO_LIBS)
libsmx_libcrypto_la_LDFLAGS = $(AM_LDFLAGS) $(SMX_EXPORTS) -no-undefined -version-info 0:0:0
endif
endif
