pkginclude_HEADERS += include/smx/burst.h
libengine_la_SOURCES += \
    src/burst/cbc.c \
    src/burst/cbc_hmac.c \
    src/burst/cmac.c \
    src/burst/gcm.c \
    src/burst/scheduler.c \
    src/burst/scheduler.h
