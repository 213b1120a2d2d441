unit_tests += tests/token/gba/test_gba
constant_time_tests += tests/token/gba/ct_card_apis
fuzz_targets += tests/token/gba/fuzz_usim
EXTRA_DIST += tests/token/gba/fuzz_usim.corpus
if COMMAND
python_tests += tests/cli/test_usim.py
endif

gba_rig = tests/token/gba/rig.c tests/token/gba/rig.h

tests_token_gba_test_gba_SOURCES = \
    $(gba_rig) \
    tests/token/gba/api.c \
    tests/token/gba/network.c \
    tests/token/gba/power_cuts.c \
    tests/token/gba/usim.c
tests_token_gba_test_gba_LDADD = $(token_libraries)
tests_token_gba_ct_card_apis_SOURCES = $(gba_rig) tests/token/gba/ct_card_apis.c
tests_token_gba_ct_card_apis_LDADD = $(card_libraries)
tests_token_gba_fuzz_usim_SOURCES = $(gba_rig) tests/token/gba/fuzz_usim.c
tests_token_gba_fuzz_usim_LDADD = $(token_libraries)
