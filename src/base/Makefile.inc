pkginclude_HEADERS += include/smx/base.h
libengine_la_SOURCES += \
    src/base/base.h \
    src/base/bytes.h \
    src/base/compiler.h \
    src/base/cpu.c \
    src/base/cpu.h \
    src/base/secret.c \
    src/base/secret.h \
    src/base/stack.h \
    src/base/status.c
