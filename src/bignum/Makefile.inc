libengine_la_SOURCES += \
    src/bignum/bignum.h \
    src/bignum/integer.c \
    src/bignum/invert.c \
    src/bignum/modular.c
