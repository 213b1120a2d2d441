noinst_LTLIBRARIES += libworkloads.la
libworkloads_la_SOURCES = \
    src/workloads/burst.c \
    src/workloads/burst.h \
    src/workloads/sm2.c \
    src/workloads/sm3.c \
    src/workloads/sm4.c \
    src/workloads/sm9.c \
    src/workloads/workloads.c \
    src/workloads/workloads.h
