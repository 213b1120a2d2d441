libcard_la_SOURCES += \
    src/token/cardapi/ciphers.c \
    src/token/cardapi/digest.c \
    src/token/cardapi/exchange.c \
    src/token/cardapi/extend.c \
    src/token/cardapi/factories.c \
    src/token/cardapi/key_pair.c \
    src/token/cardapi/keys.c \
    src/token/cardapi/keys.h \
    src/token/cardapi/object.c \
    src/token/cardapi/object.h \
    src/token/cardapi/operation.c \
    src/token/cardapi/operation.h \
    src/token/cardapi/package.c \
    src/token/cardapi/signatures.c

if CARD
pkginclude_HEADERS += include/smx/gm.h
endif
