libengine_la_SOURCES += \
    src/asm/x86/vec.h \
    src/asm/x86/vec_128.h \
    src/asm/x86/vec_256.h \
    src/asm/x86/vec_512.h
EXTRA_DIST += src/asm/x86/elf.inc

if AARCH64
libengine_la_SOURCES += \
    src/asm/arm/ghash_pmull.c \
    src/asm/arm/kernels.h \
    src/asm/arm/limbs.h \
    src/asm/arm/sm2_umulh.c \
    src/asm/arm/sm3_lanes_neon.c \
    src/asm/arm/sm3_smce.c \
    src/asm/arm/sm4_aes.c \
    src/asm/arm/sm4_neon.c \
    src/asm/arm/sm4_sbox_table.h \
    src/asm/arm/sm4_smce.c \
    src/asm/arm/sm9_umulh.c \
    src/asm/arm/vec.h
endif
