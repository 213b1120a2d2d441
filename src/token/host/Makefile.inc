libtoken_la_SOURCES += src/token/host/host.h
