java_sources = \
    src/token/java/com/mob/crypto/Application.java \
    src/token/java/com/mob/crypto/Args.java \
    src/token/java/com/mob/crypto/BlockCipherParam.java \
    src/token/java/com/mob/crypto/Connection.java \
    src/token/java/com/mob/crypto/Container.java \
    src/token/java/com/mob/crypto/Digest.java \
    src/token/java/com/mob/crypto/FileAttribute.java \
    src/token/java/com/mob/crypto/GMCryptoMod.java \
    src/token/java/com/mob/crypto/IApplication.java \
    src/token/java/com/mob/crypto/IContainer.java \
    src/token/java/com/mob/crypto/IDigest.java \
    src/token/java/com/mob/crypto/IHMAC.java \
    src/token/java/com/mob/crypto/IMac.java \
    src/token/java/com/mob/crypto/IModule.java \
    src/token/java/com/mob/crypto/IModuleConnection.java \
    src/token/java/com/mob/crypto/ISessionKey.java \
    src/token/java/com/mob/crypto/ModInfos.java \
    src/token/java/com/mob/crypto/Native.java \
    src/token/java/com/mob/crypto/PINInfo.java \
    src/token/java/com/mob/crypto/Resource.java \
    src/token/java/com/mob/crypto/ResultCodeException.java \
    src/token/java/com/mob/crypto/Results.java \
    src/token/java/com/mob/crypto/SessionKey.java \
    src/token/java/com/mob/crypto/Version.java \
    src/token/java/com/mob/crypto/package-info.java

EXTRA_DIST += $(java_sources) src/token/java/libsmx-mobile.map bench/java/Speed.java

if JAVA
# The library carries its own SKF and engine, so that an app needs only this and the jar.
jniexecdir = $(libdir)/jni
jniexec_LTLIBRARIES = libsmx-mobile.la
libsmx_mobile_la_SOURCES = \
    src/token/java/applications.c \
    src/token/java/bridge.c \
    src/token/java/bridge.h \
    src/token/java/modules.c \
    src/token/java/sm2.c \
    src/token/java/streams.c
libsmx_mobile_la_CPPFLAGS = $(AM_CPPFLAGS) $(JNI_CPPFLAGS) $(SKF_CFLAGS)
libsmx_mobile_la_LIBADD = libtoken.la libengine.la
libsmx_mobile_la_LDFLAGS = $(AM_LDFLAGS) $(JNI_EXPORTS) -no-undefined -module -shared -avoid-version
EXTRA_libsmx_mobile_la_DEPENDENCIES = src/token/java/libsmx-mobile.map

jardir = $(datadir)/java
jar_DATA = smx-mobile.jar
javadocdir = $(docdir)/javadoc
noinst_DATA = java/javadoc/index.html
CLEANFILES += smx-mobile.jar

java_paths = $(java_sources:%=$(srcdir)/%)
JAVA_SOURCE_FLAGS = $(JAVA_LEVEL) -encoding UTF-8
JAVADOC_FLAGS = -quiet -notimestamp -Xdoclint:all,-missing -windowtitle 'smx: GM/T 0127' \
    -tag "reconstructed:a:Reconstructed, as the standard's text was not available:"

# The jar names the library's folder, which the Makefile holds.
smx-mobile.jar: $(java_sources) Makefile
	$(AM_V_GEN)rm -rf java/classes && $(MKDIR_P) java/classes && \
	$(JAVAC) $(JAVA_SOURCE_FLAGS) $(JAVACFLAGS) -d java/classes $(java_paths) && \
	echo '$(jniexecdir)' >java/classes/com/mob/crypto/library-folder && \
	'$(JDK)/bin/jar' cf $@ -C java/classes com

java/javadoc/index.html: $(java_sources)
	$(AM_V_GEN)rm -rf java/javadoc && $(MKDIR_P) java/javadoc && \
	'$(JDK)/bin/javadoc' $(JAVA_SOURCE_FLAGS) $(JAVADOC_FLAGS) -d java/javadoc $(java_paths) \
	    >java/javadoc.log

install-data-local: install-javadoc
uninstall-local: uninstall-javadoc
clean-local: clean-java

install-javadoc: java/javadoc/index.html
	find java/javadoc ! -type d | while read -r file; do \
	    to="$(DESTDIR)$(javadocdir)/$${file#java/javadoc/}"; \
	    $(MKDIR_P) "$${to%/*}" && $(INSTALL_DATA) "$$file" "$$to" || exit 1; done

uninstall-javadoc:
	rm -rf "$(DESTDIR)$(javadocdir)"

clean-java:
	rm -rf java

bench-java: smx$(EXEEXT) smx-mobile.jar libsmx-mobile.la
	$(AM_V_GEN)rm -rf java/bench && $(MKDIR_P) java/bench && \
	$(JAVAC) $(JAVA_SOURCE_FLAGS) -cp smx-mobile.jar -d java/bench $(srcdir)/bench/java/Speed.java
	$(AM_V_at)SMX_TOKEN_DIR=java/bench '$(JDK)/bin/java' -Djava.library.path=.libs \
	    -cp smx-mobile.jar:java/bench Speed ./smx$(EXEEXT)
endif
