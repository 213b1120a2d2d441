pkginclude_HEADERS += include/smx/sm3.h
libengine_la_SOURCES += \
    src/asm/lanes/sm3.h \
    src/asm/sm3_kernel.h \
    src/sm3/cursor.h \
    src/sm3/hash.c \
    src/sm3/hidden_length.c \
    src/sm3/hkdf.c \
    src/sm3/hmac.c \
    src/sm3/internal.h \
    src/sm3/kdf.c \
    src/sm3/kernels.c \
    src/sm3/many.c \
    src/sm3/pbkdf2.c \
    src/sm3/portable.c \
    src/sm3/scheduler.c \
    src/sm3/sm3.h

if X86
libengine_la_SOURCES += \
    src/asm/x86/sm3_lanes_avx2.c \
    src/asm/x86/sm3_lanes_avx512.c \
    src/asm/x86/sm3_lanes_ssse3.c
endif

if ASSEMBLY
libengine_la_SOURCES += src/asm/x86/sm3_bmi2.asm
endif

include src/vpn/Makefile.inc
