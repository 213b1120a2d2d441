# What belongs to no one folder: the release tarball, and the files that help to find the rest.
EXTRA_DIST += .ci .clang-format .clang-tidy .flake8 README.md abi cmake tests/install tests/interop
EXTRA_DIST += debian/changelog debian/control debian/copyright debian/rules debian/source \
    $(srcdir)/debian/*.docs $(srcdir)/debian/*.install
# Whichever parts were configured.
EXTRA_DIST += $(srcdir)/tests/*/*.py $(srcdir)/tests/*/*/*.py

dist-hook:
	find '$(distdir)' \( -name __pycache__ -o -name node_modules \) -prune \
	    -exec chmod -R u+w {} \; -exec rm -rf {} \;

if COMMAND
bashcompletiondir = $(datadir)/bash-completion/completions
dist_bashcompletion_DATA = completions/smx
endif

cmakedir = $(libdir)/cmake/smx
cmake_DATA = smx-config.cmake smx-config-version.cmake
CLEANFILES += $(cmake_DATA)

$(cmake_DATA): cmake/smx-config.cmake.in cmake/smx-config-version.cmake.in Makefile
	$(AM_V_GEN)sed -e 's|[@]libdir@|$(libdir)|' -e 's|[@]includedir@|$(includedir)|' \
	    -e 's|[@]version@|$(VERSION)|' -e 's|[@]skf_libs@|$(SKF_LIBS) $(PCSC_LIBS) -lpthread|' \
	    -e 's|[@]libcrypto_libs@|$(LIBCRYPTO_LIBS)|' $(srcdir)/cmake/$@.in >$@.new && mv $@.new $@

if TESTSUITE
installcheck-local:
	SMX_BINDIR='$(DESTDIR)$(bindir)' SMX_LIBDIR='$(DESTDIR)$(libdir)' \
	    SMX_DATADIR='$(DESTDIR)$(datadir)' SMX_DESTDIR='$(DESTDIR)' CC='$(CC)' CXX='$(CXX)' \
	    $(PY_LOG_COMPILER) $(srcdir)/tests/install
else
installcheck-local: check-local
endif
