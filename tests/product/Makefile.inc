if COMMAND
python_tests += \
    tests/product/test_docs.py \
    tests/product/test_layers.py \
    tests/product/test_libraries.py \
    tests/product/test_old_cpus.py
endif
EXTRA_DIST += tests/product/conftest.py
