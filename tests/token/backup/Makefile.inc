unit_tests += tests/token/backup/test_backup
constant_time_tests += tests/token/backup/ct_backup
fuzz_targets += tests/token/backup/fuzz_recovery
if COMMAND
python_tests += tests/token/backup/test_backup_command.py
endif
EXTRA_DIST += \
    tests/token/backup/backups.h \
    tests/token/backup/conftest.py \
    tests/token/backup/fixtures \
    tests/token/backup/fuzz_recovery.corpus

tests_token_backup_test_backup_LDADD = $(token_libraries)
tests_token_backup_ct_backup_LDADD = $(token_libraries)
tests_token_backup_fuzz_recovery_LDADD = $(token_libraries)
