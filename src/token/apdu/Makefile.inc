libcard_la_SOURCES += src/token/apdu/apdu.c src/token/apdu/apdu.h
