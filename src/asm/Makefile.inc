libengine_la_SOURCES += \
    src/asm/x86/vec.h \
    src/asm/x86/vec_128.h \
    src/asm/x86/vec_256.h \
    src/asm/x86/vec_512.h
EXTRA_DIST += src/asm/x86/elf.inc
