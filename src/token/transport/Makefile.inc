libtoken_la_SOURCES += src/token/transport/transport.h src/token/transport/vpcd.h
