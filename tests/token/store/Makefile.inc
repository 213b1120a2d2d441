unit_tests += tests/token/store/test_stores
tests_token_store_test_stores_SOURCES = \
    tests/token/store/disk_faults.h \
    tests/token/store/flash.c \
    tests/token/store/model.h \
    tests/token/store/ram_flash.h \
    tests/token/store/scratch.h \
    tests/token/store/sqlite.c \
    tests/token/store/test_stores.c
tests_token_store_test_stores_LDADD = $(token_libraries)

fuzz_targets += tests/token/store/fuzz_flash_log
EXTRA_DIST += tests/token/store/fuzz_flash_log.corpus
tests_token_store_fuzz_flash_log_LDADD = $(card_libraries)
