if COMMAND
bin_PROGRAMS += smx
dist_man_MANS += src/cli/smx.1
dist_man_MANS += src/cli/smx-token-backup.1 src/cli/smx-token-gp.1 src/cli/smx-token-usim.1
noinst_LTLIBRARIES += libcommand.la
endif

# Only these two know of libcrypto and the token, so the tests can link the rest without either.
smx_SOURCES = src/cli/foreign.c src/cli/main.c
smx_CPPFLAGS = $(AM_CPPFLAGS)
smx_LDADD = $(token_commands) libcommand.la libworkloads.la libengine.la

if SKF
smx_CPPFLAGS += -DSMX_HAVE_TOKEN
token_commands = libtokencommand.la libtoken.la
endif
include src/cli/token/Makefile.inc

if LIBCRYPTO
smx_CPPFLAGS += -DSMX_HAVE_LIBCRYPTO $(LIBCRYPTO_CFLAGS)
smx_LDADD += $(LIBCRYPTO_LIBS)
endif

libcommand_la_LIBADD = libeditortext.la
libcommand_la_SOURCES = \
    src/cli/checklist.c \
    src/cli/checklist.h \
    src/cli/command.c \
    src/cli/command.h \
    src/cli/commands.h \
    src/cli/commands/digest.c \
    src/cli/commands/info.c \
    src/cli/commands/sm2.c \
    src/cli/commands/sm2.h \
    src/cli/commands/sm2_ciphertexts.c \
    src/cli/commands/sm2_keys.c \
    src/cli/commands/sm2_signatures.c \
    src/cli/commands/sm4.c \
    src/cli/commands/sm4.h \
    src/cli/commands/sm4_aead.c \
    src/cli/commands/sm4_classic.c \
    src/cli/commands/sm4_xts.c \
    src/cli/commands/sm9.c \
    src/cli/commands/sm9.h \
    src/cli/commands/sm9_ciphertexts.c \
    src/cli/commands/sm9_keys.c \
    src/cli/commands/sm9_signatures.c \
    src/cli/commands/speed.c \
    src/cli/encoding.c \
    src/cli/encoding.h \
    src/cli/foreign.h \
    src/cli/help.c \
    src/cli/hex.c \
    src/cli/hex.h \
    src/cli/input.c \
    src/cli/input.h \
    src/cli/key_files.c \
    src/cli/key_files.h \
    src/cli/lines.c \
    src/cli/lines.h \
    src/cli/memory.c \
    src/cli/memory.h \
    src/cli/options.c \
    src/cli/output.c \
    src/cli/output.h \
    src/cli/permissions.c \
    src/cli/permissions.h \
    src/cli/process.c \
    src/cli/process.h \
    src/cli/progress.c \
    src/cli/progress.h \
    src/cli/prompt.c \
    src/cli/prompt.h \
    src/cli/report.c \
    src/cli/report.h \
    src/cli/rereadable.c \
    src/cli/rereadable.h \
    src/cli/secrets.c \
    src/cli/secrets.h \
    src/cli/signatures.c \
    src/cli/signatures.h \
    src/cli/system.c \
    src/cli/system.h \
    src/cli/tempfile.c \
    src/cli/tempfile.h
