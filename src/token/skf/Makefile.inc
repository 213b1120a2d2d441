libtoken_la_SOURCES += \
    src/token/skf/access.c \
    src/token/skf/aliases.c \
    src/token/skf/applications.c \
    src/token/skf/backup.c \
    src/token/skf/blobs.c \
    src/token/skf/blobs.h \
    src/token/skf/call.c \
    src/token/skf/call.h \
    src/token/skf/cipher.c \
    src/token/skf/clear_keys.c \
    src/token/skf/connection.c \
    src/token/skf/containers.c \
    src/token/skf/devices.c \
    src/token/skf/digest.c \
    src/token/skf/files.c \
    src/token/skf/handles.c \
    src/token/skf/identity.c \
    src/token/skf/keys.c \
    src/token/skf/mac.c \
    src/token/skf/objects.h \
    src/token/skf/operation.c \
    src/token/skf/operation.h \
    src/token/skf/resources.c \
    src/token/skf/results.c \
    src/token/skf/rsa.c \
    src/token/skf/skf.h \
    src/token/skf/sm2.c \
    src/token/skf/sm2_agreement.c \
    src/token/skf/sm2_host.c \
    src/token/skf/sm9.c \
    src/token/skf/vpn.c

EXTRA_DIST += src/token/skf/libsmx-skf.map

# The library carries its own engine, so that middleware can load it as it loads a vendor's.
if SKF
pkginclude_HEADERS += include/smx/skf.h include/smx/skf_types.h
pkgconfig_DATA += smx-skf.pc
lib_LTLIBRARIES += libsmx-skf.la
libsmx_skf_la_SOURCES =
libsmx_skf_la_LIBTOOLFLAGS =
libsmx_skf_la_LIBADD = libtoken.la libengine.la
libsmx_skf_la_LDFLAGS = $(AM_LDFLAGS) $(SKF_EXPORTS) -no-undefined -version-info 0:0:0
EXTRA_libsmx_skf_la_DEPENDENCIES = src/token/skf/libsmx-skf.map
endif
