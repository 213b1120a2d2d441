# The command and the token read passphrase files alike.
noinst_LTLIBRARIES += libeditortext.la
libeditortext_la_SOURCES = src/editor_text/editor_text.c src/editor_text/editor_text.h
