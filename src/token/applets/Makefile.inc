libcard_la_SOURCES += \
    src/token/applets/applets.h \
    src/token/applets/call.c \
    src/token/applets/entries.c \
    src/token/applets/management.c \
    src/token/applets/registry.c \
    src/token/applets/routing.c \
    src/token/applets/runtime.h \
    src/token/applets/selection.c

if CARD
pkginclude_HEADERS += include/smx/applet.h
endif
