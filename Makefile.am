ACLOCAL_AMFLAGS = -I build-aux
AM_CPPFLAGS = -I$(srcdir)/include -I$(srcdir)/src -I$(srcdir)/tests -D_GNU_SOURCE
AM_CFLAGS = $(SMX_CFLAGS)
AM_LDFLAGS = $(SMX_LDFLAGS)
# Static libraries are made of the shared ones' objects, so a second compilation would be wasted.
# An installed library sets its own LIBTOOLFLAGS, to get its static form back.
AM_LIBTOOLFLAGS = --tag=disable-static

bin_PROGRAMS =
noinst_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
check_LIBRARIES =
dist_man_MANS =
TESTS =
CLEANFILES = $(EXTRA_PROGRAMS)
EXTRA_DIST = LICENSE build-aux/nasm-compile docs scripts src/libsmx.map vectors

pkginclude_HEADERS = include/smx/smx.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = smx.pc

# The engine is compiled once. libsmx ships it; tests link it directly to reach hidden symbols.
noinst_LTLIBRARIES = libengine.la
libengine_la_SOURCES =

lib_LTLIBRARIES = libsmx.la
libsmx_la_SOURCES =
libsmx_la_LIBTOOLFLAGS =
libsmx_la_LIBADD = libengine.la
libsmx_la_LDFLAGS = $(AM_LDFLAGS) $(SMX_EXPORTS) -no-undefined -version-info 0:0:0
EXTRA_libsmx_la_DEPENDENCIES = src/libsmx.map

.asm.lo:
	$(AM_V_GEN)$(LIBTOOL) $(AM_V_lt) --tag=CC $(AM_LIBTOOLFLAGS) --mode=compile \
	    $(SHELL) $(srcdir)/build-aux/nasm-compile $(NASM) -f elf64 -I$(srcdir)/src/ $< -o $@

include src/base/Makefile.inc
include src/asm/Makefile.inc
include src/sm3/Makefile.inc
include src/sm4/Makefile.inc
include src/sm2/Makefile.inc
include src/sm9/Makefile.inc
include src/burst/Makefile.inc
include src/codec/Makefile.inc
include src/selftest/Makefile.inc
include src/editor_text/Makefile.inc
include src/token/Makefile.inc
include src/workloads/Makefile.inc
include src/cli/Makefile.inc
include src/provider/Makefile.inc
include examples/Makefile.inc
include bench/Makefile.inc
include tests/Makefile.inc
include build-aux/dist.inc
