libengine_la_SOURCES += \
    src/bignum/bignum.h \
    $(bignum_sources)
bignum_sources = \
    src/bignum/integer.c \
    src/bignum/invert.c \
    src/bignum/modular.c
