if COMMAND
if SKF
noinst_LTLIBRARIES += libtokencommand.la
endif
endif

libtokencommand_la_SOURCES = \
    src/cli/token/apdu.c \
    src/cli/token/applications.c \
    src/cli/token/backup.c \
    src/cli/token/certificates.c \
    src/cli/token/containers.c \
    src/cli/token/device_key.c \
    src/cli/token/gp.c \
    src/cli/token/info.c \
    src/cli/token/init.c \
    src/cli/token/keys.c \
    src/cli/token/operations.c \
    src/cli/token/pins.c \
    src/cli/token/serve.c \
    src/cli/token/session.c \
    src/cli/token/token.c \
    src/cli/token/token.h \
    src/cli/token/usim.c \
    src/cli/token/usim.h \
    src/cli/token/usim_grants.c \
    src/cli/token/usim_terminal.c
include src/cli/token/gp.inc
