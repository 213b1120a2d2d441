libcard_la_SOURCES += \
    src/token/gp/ber.c \
    src/token/gp/ber.h \
    src/token/gp/certificate.c \
    src/token/gp/channel.c \
    src/token/gp/channel.h \
    src/token/gp/content.c \
    src/token/gp/data_objects.c \
    src/token/gp/delegation.c \
    src/token/gp/domain.c \
    src/token/gp/domain.h \
    src/token/gp/gp.h \
    src/token/gp/handshakes.c \
    src/token/gp/host.c \
    src/token/gp/host.h \
    src/token/gp/host_commands.c \
    src/token/gp/host_handshakes.c \
    src/token/gp/key_store.c \
    src/token/gp/life_cycle.c \
    src/token/gp/loading.c \
    src/token/gp/receipts.c \
    src/token/gp/requests.c \
    src/token/gp/scp02.c \
    src/token/gp/scp11.c

if CARD
pkginclude_HEADERS += include/smx/gp.h
endif
