libtokencommand_la_SOURCES += \
    src/cli/token/gp.h \
    src/cli/token/gp_channel.c \
    src/cli/token/gp_content.c \
    src/cli/token/gp_keys.c
