EXTRA_DIST += tests/token/card/harness.h
