EXTRA_DIST += bench/chart.py

if BENCH
EXTRA_PROGRAMS += bench/smx-bench
bench_smx_bench_SOURCES = \
    bench/bench.h \
    bench/cycles.c \
    bench/goals.c \
    bench/levels.c \
    bench/main.c \
    bench/measure.c \
    bench/rows_burst.c \
    bench/rows_sm2.c \
    bench/rows_sm3.c \
    bench/rows_sm4.c \
    bench/rows_sm9.c \
    bench/shim.cc \
    bench/shim.h \
    bench/sizes.c \
    bench/small_bursts.c \
    bench/threads.c \
    bench/timing.c \
    bench/timing.h \
    bench/timing_subjects.c
bench_smx_bench_CPPFLAGS = $(AM_CPPFLAGS) $(BENCH_CFLAGS)
bench_smx_bench_LDADD = libworkloads.la $(bench_token) libengine.la $(BENCH_LIBS) -lpthread -lm
if SKF
bench_smx_bench_SOURCES += bench/rows_skf.c
bench_smx_bench_CPPFLAGS += -DSMX_HAVE_SKF
bench_token = libtoken.la
endif

bench: bench/smx-bench$(EXEEXT)
	bench/smx-bench$(EXEEXT) $(BENCH_ARGS)
else
bench:
	@echo "The benchmark needs Google Benchmark, libgcrypt and libcrypto: see config.log." >&2; exit 1
endif
.PHONY: bench
