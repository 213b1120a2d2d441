# These run inside the programs of tests/sm2, once for each width of limb.
bignum_tests = tests/bignum/modular.c tests/bignum/reference.h
