pkginclude_HEADERS += include/smx/sm9.h
libengine_la_SOURCES += \
    src/asm/sm9_formulas.h \
    src/asm/sm9_kernel.h \
    src/sm9/constants.c \
    src/sm9/curve.c \
    src/sm9/encapsulate.c \
    src/sm9/encoding.c \
    src/sm9/encrypt.c \
    src/sm9/exchange.c \
    src/sm9/field.c \
    src/sm9/fp12.c \
    src/sm9/groups.h \
    src/sm9/kernels.c \
    src/sm9/keys.c \
    src/sm9/multiply.c \
    src/sm9/pairing.c \
    src/sm9/portable.c \
    src/sm9/prepare.c \
    src/sm9/scalar.c \
    src/sm9/serial.c \
    src/sm9/serial.h \
    src/sm9/sign.c \
    src/sm9/sm9.h \
    src/sm9/verify.c

if X86
libengine_la_SOURCES += \
    src/asm/x86/ifma_limbs.h \
    src/asm/x86/sm9_ifma.c \
    src/asm/x86/sm9_ifma_curve.h \
    src/asm/x86/sm9_ifma_field.h \
    src/asm/x86/sm9_ifma_fp12.h
endif

if ASSEMBLY
libengine_la_SOURCES += src/asm/x86/sm9_adx.asm src/asm/x86/sm9_adx_kernel.c
src/asm/x86/sm9_adx.lo: src/asm/x86/sm9_field.inc
endif
EXTRA_DIST += src/asm/x86/sm9_field.inc
