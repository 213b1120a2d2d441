if CARD
pkginclude_HEADERS += include/smx/framing.h
endif
libcard_la_SOURCES += \
    src/token/framing/assembly.c \
    src/token/framing/ble.c \
    src/token/framing/ccid.c \
    src/token/framing/framing.h \
    src/token/framing/hid.c \
    src/token/framing/scsi.c
