EXTRA_DIST += tests/token/store/ram_flash.h
