libtoken_la_SOURCES += \
    src/token/transport/events.c \
    src/token/transport/in_process.c \
    src/token/transport/link.c \
    src/token/transport/link.h \
    src/token/transport/pcsc.c \
    src/token/transport/stream.c \
    src/token/transport/stream.h \
    src/token/transport/transport.h \
    src/token/transport/vpcd.c \
    src/token/transport/vpcd.h
