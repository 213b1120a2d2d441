# The tests link libprovider directly. The module carries its own engine, and exports one symbol.
if PROVIDER
noinst_LTLIBRARIES += libprovider.la
if SHARED
osslmodulesdir = $(libdir)/ossl-modules
osslmodules_LTLIBRARIES = smx.la
endif
endif

provider_module_flags = -module -avoid-version -no-undefined $(PROVIDER_LDFLAGS) \
    -export-symbols-regex '^OSSL_provider_init$$'
smx_la_SOURCES =
smx_la_LIBADD = libprovider.la libengine.la
smx_la_LDFLAGS = $(AM_LDFLAGS) $(provider_module_flags)

libprovider_la_CPPFLAGS = $(AM_CPPFLAGS) $(PROVIDER_CFLAGS)
libprovider_la_LIBADD = $(PROVIDER_LIBS)
libprovider_la_SOURCES = \
    src/provider/aead.c \
    src/provider/aead.h \
    src/provider/cipher.c \
    src/provider/cipher.h \
    src/provider/errors.c \
    src/provider/params.c \
    src/provider/provider.c \
    src/provider/provider.h \
    src/provider/sm2.h \
    src/provider/sm2_encryption.c \
    src/provider/sm2_key_params.c \
    src/provider/sm2_keys.c \
    src/provider/sm2_signature.c \
    src/provider/sm3.c \
    src/provider/sm4_blocks.c \
    src/provider/sm4_ccm.c \
    src/provider/sm4_gcm.c \
    src/provider/sm4_streams.c \
    src/provider/sm4_xts.c

EXTRA_DIST += bench/provider.py
EXTRA_PROGRAMS += bench/provider
bench_provider_CPPFLAGS = $(libprovider_la_CPPFLAGS)
bench_provider_LDADD = libworkloads.la libengine.la $(PROVIDER_LIBS)

bench-provider: smx$(EXEEXT) smx.la bench/provider$(EXEEXT)
	$(srcdir)/bench/provider.py .
	OPENSSL_MODULES=.libs bench/provider$(EXEEXT)
.PHONY: bench-provider
