AC_PREREQ([2.69])
AC_INIT([smx], [0.1.0])
AC_CONFIG_SRCDIR([include/smx/smx.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([build-aux])
AC_CANONICAL_HOST
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects no-define tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_PROG_CXX
AM_PROG_AR
AC_SYS_LARGEFILE
AR_FLAGS=cr
AC_SUBST([ARFLAGS], [cr])
LT_INIT
PKG_PROG_PKG_CONFIG

dnl SMX_TRY_FLAG(VARIABLE, FLAG): append FLAG to VARIABLE if the toolchain takes it.
AC_DEFUN([SMX_TRY_FLAG], [
  AC_MSG_CHECKING([whether $CC takes $2])
  smx_saved_CFLAGS=$CFLAGS
  CFLAGS="$CFLAGS -Werror $2"
  AC_LINK_IFELSE([AC_LANG_SOURCE([int main(void) { return 0; }])],
    [AC_MSG_RESULT([yes]); $1="$$1 $2"], [AC_MSG_RESULT([no])])
  CFLAGS=$smx_saved_CFLAGS
  AC_SUBST([$1])])

dnl SMX_PART(NAME, DESCRIPTION, CHECKS): an optional part. CHECKS add what they miss to $missing.
AC_DEFUN([SMX_PART], [
  AC_ARG_ENABLE([$1], AS_HELP_STRING([--enable-$1], [demand $2 (default: if possible)]))
  missing=
  AS_IF([test "$enable_$1" = no], [outcome="no (disabled)"], [
    $3
    AS_IF([test -z "$missing"], [outcome=yes],
      [test "$enable_$1" = yes], [AC_MSG_ERROR([--enable-$1 needs:$missing])],
      [outcome="no (needs$missing)"])])
  AM_CONDITIONAL(AS_TR_CPP([$1]), [test "$outcome" = yes])
  summary="$summary
  $2: $outcome"])

AC_DEFUN([SMX_NEED_MODULE], [PKG_CHECK_MODULES([$1], [$2], [], [missing="$missing $2"])])
AC_DEFUN([SMX_NEED_HEADER], [AC_CHECK_HEADER([$1], [], [missing="$missing $1"], [/* alone */])])

SMX_TRY_FLAG([SMX_CFLAGS], [-std=c11])
SMX_TRY_FLAG([SMX_CFLAGS], [-Wall -Wextra])
SMX_TRY_FLAG([SMX_CFLAGS], [-fvisibility=hidden])
SMX_TRY_FLAG([SMX_CFLAGS], [-fcf-protection=full])
SMX_TRY_FLAG([SMX_CFLAGS], [-ffunction-sections -fdata-sections])
SMX_TRY_FLAG([SMX_LDFLAGS], [-Wl,-z,noexecstack])
SMX_TRY_FLAG([SMX_LDFLAGS], [-Wl,-z,relro,-z,now])
SMX_TRY_FLAG([SMX_EXPORTS], [-Wl,--version-script=$srcdir/src/libsmx.map])
SMX_TRY_FLAG([SKF_EXPORTS], [-Wl,--version-script=$srcdir/src/token/skf/libsmx-skf.map])
dnl The libraries have no constructors, and Debian 12's start files would cost them their CET marks.
AS_CASE([$host_os], [linux*], [
  SMX_EXPORTS="$SMX_EXPORTS -Wc,-nostartfiles"
  dnl Middleware unloads SKF while the table of handles, which is never freed, still exists.
  SKF_EXPORTS="$SKF_EXPORTS -Wc,-nostartfiles -Wl,-z,nodelete"])

AC_CHECK_FUNC([secure_getenv], [AC_DEFINE([SMX_HAVE_SECURE_GETENV])])

AC_ARG_ENABLE([small-tables],
  AS_HELP_STRING([--enable-small-tables], [trade public-key speed for size, as firmware does]))
AS_IF([test "$enable_small_tables" = yes], [AC_DEFINE([SMX_SMALL_TABLES])])

SMX_PART([x86], [x86-64 kernels], [
  AC_COMPILE_IFELSE([AC_LANG_SOURCE([[
    #include <immintrin.h>
    __attribute__((target("avx512bw,gfni,vaes"))) __m512i f(__m512i x)
    { return _mm512_gf2p8affine_epi64_epi8(x, x, 0); }
    char pointers_have_64_bits[sizeof(void *) == 8 ? 1 : -1];]])],
    [AC_DEFINE([SMX_X86_64]) have_x86=yes], [missing=" an x86-64 compiler that knows GFNI"])])

SMX_PART([aarch64], [AArch64 kernels], [
  AC_COMPILE_IFELSE([AC_LANG_SOURCE([[
    #include <arm_neon.h>
    #include <sys/auxv.h>
    #ifndef __AARCH64EL__
    #error
    #endif
    void f(void) { __asm__(".arch armv8.2-a+sm4\nsm4e v0.4s, v1.4s"); }
    char linux_with_64_bit_pointers[sizeof(void *) == 8 ? HWCAP_SM4 : -1];]])],
    [AC_DEFINE([SMX_AARCH64])], [missing=" a compiler for little-endian AArch64 Linux"])])

AC_ARG_VAR([NASM], [the nasm assembler])
SMX_PART([assembly], [x86-64 assembly], [
  AC_CHECK_PROGS([NASM], [nasm])
  AS_IF([test -z "$NASM"], [missing=" nasm"])
  AS_CASE([$have_x86-$host_os], [yes-linux*|yes-*bsd*], [], [missing=" an x86-64 ELF target"])
  AS_IF([test -z "$missing"], [AC_DEFINE([SMX_HAVE_NASM])])])

SMX_PART([command], [the smx command], [SMX_NEED_HEADER([getopt.h])])

SMX_PART([libcrypto], [AES and SHA-2 key files in the command], [
  SMX_NEED_MODULE([LIBCRYPTO], [libcrypto])])

SMX_PART([card], [the card core], [SMX_NEED_HEADER([xxhash.h])])
SMX_TRY_FLAG([CARD_EXPORTS], [-Wl,--version-script=$srcdir/src/token/card/libsmx-card.map])
AS_CASE([$host_os], [linux*], [CARD_EXPORTS="$CARD_EXPORTS -Wc,-nostartfiles"])
AC_CONFIG_FILES([smx-card.pc smx-libcrypto.pc])

SMX_PART([skf], [the SKF library and software tokens], [
  AM_COND_IF([CARD], [], [missing=" the card core"])
  SMX_NEED_MODULE([SKF], [sqlite3 libcrypto])])

SMX_PART([pcsc], [card readers through PC/SC], [
  SMX_NEED_MODULE([PCSC], [libpcsclite])
  AS_IF([test -z "$missing"], [AC_DEFINE([SMX_HAVE_PCSC])])])

m4_include([build-aux/java.m4])

SMX_PART([provider], [the OpenSSL 3 provider], [SMX_NEED_MODULE([PROVIDER], [libcrypto >= 3.0])])
AM_CONDITIONAL([SHARED], [test "$enable_shared" = yes])
dnl The engine never frees its page for the kernel's generator, so the module stays loaded.
AS_CASE([$host_os], [linux*], [PROVIDER_LDFLAGS="-Wc,-nostartfiles -Wl,-z,nodelete"])
AC_SUBST([PROVIDER_LDFLAGS])

SMX_PART([gateway], [the ESP gateway example], [SMX_NEED_MODULE([PCAP], [libpcap])])

AC_ARG_VAR([PYTHON], [a Python 3 that has pytest])
SMX_PART([testsuite], [the tests], [
  SMX_NEED_MODULE([TEST], [check libgcrypt libcrypto libxxhash gmp])
  AC_CACHE_CHECK([for a Python 3 with pytest], [ac_cv_path_PYTHON], [
    AC_PATH_PROGS_FEATURE_CHECK([PYTHON], [python3],
      [$ac_path_PYTHON -c 'import pytest' 2>/dev/null &&
         ac_cv_path_PYTHON=$ac_path_PYTHON ac_path_PYTHON_found=:],
      [missing="$missing pytest"], [/usr/bin$PATH_SEPARATOR$PATH])])
  PYTHON=$ac_cv_path_PYTHON])

SMX_PART([emulation], [tests of kernels that the CPU lacks], [
  AS_IF([test "$have_x86" != yes], [missing=" the x86-64 kernels"])
  SMX_NEED_HEADER([simde/simde-common.h])])

SMX_PART([bench], [the benchmark], [SMX_NEED_MODULE([BENCH], [benchmark libgcrypt libcrypto])])

AC_CONFIG_FILES([Makefile smx.pc smx-skf.pc])
AC_OUTPUT
AC_MSG_NOTICE([smx $VERSION will build:
  the engine: yes$summary])
