pkginclude_HEADERS += include/smx/random.h
libengine_la_SOURCES += \
    src/random/drbg.c \
    src/random/drbg.h \
    src/random/random.c \
    src/random/system.h \
    src/random/vdso.c
