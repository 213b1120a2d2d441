include src/bignum/Makefile.inc
include src/random/Makefile.inc

pkginclude_HEADERS += include/smx/sm2.h
libengine_la_SOURCES += \
    src/asm/sm2_formulas.h \
    src/asm/sm2_kernel.h \
    src/sm2/batch.c \
    src/sm2/comb.c \
    src/sm2/curve.c \
    src/sm2/curve.h \
    src/sm2/digest.c \
    src/sm2/encrypt.c \
    src/sm2/exchange.c \
    src/sm2/kernels.c \
    src/sm2/keys.c \
    src/sm2/multiply.c \
    src/sm2/multiply_vartime.c \
    src/sm2/point.c \
    src/sm2/portable.c \
    src/sm2/prepared.c \
    src/sm2/sign.c \
    src/sm2/sm2.h \
    src/sm2/verify.c
EXTRA_DIST += src/sm2/base_table.inc src/sm2/base_table_small.inc src/sm2/make_tables.py

if X86
libengine_la_SOURCES += \
    src/asm/x86/sm2_ifma.c \
    src/asm/x86/sm2_ifma_field.h \
    src/asm/x86/sm2_ifma_point.h \
    src/asm/x86/vec_ifma.h
endif

if ASSEMBLY
libengine_la_SOURCES += src/asm/x86/sm2_adx.asm src/asm/x86/sm2_adx_kernel.c
src/asm/x86/sm2_adx.lo: src/asm/x86/sm2_field.inc
endif
EXTRA_DIST += src/asm/x86/sm2_field.inc
