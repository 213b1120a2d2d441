dnl The Java API of GM/T 0127. The JDK is the one that $JAVAC, $JAVA_HOME or the path leads to.
AC_ARG_VAR([JAVAC], [the Java compiler])
AC_ARG_VAR([JAVA_HOME], [the JDK to build the Java API with])
SMX_PART([java], [the Java API], [
  AM_COND_IF([SKF], [], [missing="$missing SKF"])
  AS_IF([test "$enable_shared" = no], [missing="$missing shared libraries"])
  AS_IF([test "$cross_compiling" = yes], [missing="$missing a native build"])
  AS_IF([test -z "$missing"], [
    AS_IF([test -z "$JAVAC"], [
      AC_PATH_PROG([JAVAC], [javac], [], [${JAVA_HOME:+$JAVA_HOME/bin$PATH_SEPARATOR}$PATH])])
    AC_MSG_CHECKING([for a JDK])
    JDK=
    smx_javac=`command -v "$JAVAC" 2>/dev/null` &&
      smx_javac=`readlink -f "$smx_javac" 2>/dev/null` && JDK=${smx_javac%/bin/javac}
    test -f "$JDK/include/jni.h" || JDK=$JAVA_HOME
    JNI_CPPFLAGS=
    for smx_header in "$JDK"/include/*/jni_md.h; do
      test -f "$smx_header" && test -x "$JDK/bin/jar" && test -x "$JDK/bin/javadoc" &&
        JNI_CPPFLAGS="-I'$JDK/include' -I'${smx_header%/*}'"
    done
    AS_IF([test -z "$JNI_CPPFLAGS"], [missing=" a JDK"; AC_MSG_RESULT([no])], [
      AC_MSG_RESULT([$JDK])
      dnl Only from JDK 9 on can javac hold the sources to an older class library.
      AS_IF([test -f "$JDK/lib/ct.sym" && test ! -d "$JDK/jre"], [JAVA_LEVEL="--release 8"],
        [JAVA_LEVEL=])])])])
AM_COND_IF([JAVA], [
  SMX_TRY_FLAG([JNI_EXPORTS], [-Wl,--version-script=$srcdir/src/token/java/libsmx-mobile.map])
  dnl As for SKF: keep the CET marks, and the table of handles once it exists.
  AS_CASE([$host_os], [linux*], [JNI_EXPORTS="$JNI_EXPORTS -Wc,-nostartfiles -Wl,-z,nodelete"])])
AC_SUBST([JDK])
AC_SUBST([JNI_CPPFLAGS])
AC_SUBST([JAVA_LEVEL])
