pkginclude_HEADERS += include/smx/kernels.h
libengine_la_SOURCES += \
    src/selftest/selftest.c \
    src/selftest/selftest.h \
    src/selftest/sm2.c \
    src/selftest/sm3.c \
    src/selftest/sm4.c \
    src/selftest/sm9.c
