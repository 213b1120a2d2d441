unit_tests += tests/token/gp/test_gp
constant_time_tests += tests/token/gp/ct_channels
fuzz_targets += tests/token/gp/fuzz_domains tests/token/gp/fuzz_host
EXTRA_DIST += tests/token/gp/fuzz_domains.corpus tests/token/gp/fuzz_host.corpus
EXTRA_DIST += tests/token/gp/version-1.flash

if COMMAND
python_tests += tests/cli/test_token_gp.py
endif

gp_rig = tests/token/gp/rig.c tests/token/gp/rig.h

tests_token_gp_test_gp_SOURCES = $(gp_rig) \
    tests/token/gp/applets.c \
    tests/token/gp/channels.c \
    tests/token/gp/content.c \
    tests/token/gp/known_answers.c \
    tests/token/gp/personalisation.c \
    tests/token/gp/power_cuts.c
tests_token_gp_test_gp_LDADD = $(card_libraries)
tests_token_gp_ct_channels_SOURCES = $(gp_rig) tests/token/gp/ct_channels.c
tests_token_gp_ct_channels_LDADD = $(card_libraries)
tests_token_gp_fuzz_domains_SOURCES = $(gp_rig) tests/token/gp/fuzz_domains.c
tests_token_gp_fuzz_domains_LDADD = $(card_libraries)
tests_token_gp_fuzz_host_LDADD = $(card_libraries)
