# The card for a Cortex-M4. docs/porting.md explains the variables.
SMX ?= ..
OUT ?= $(SMX)/build/firmware
CROSS ?= arm-none-eabi-
CPU ?= -mcpu=cortex-m4 -mthumb
BOARD ?= mps2
XXHASH_H ?= /usr/include/xxhash.h

include sources.mk

ifeq ($(ENTROPY),insecure-debugger)
entropy = firmware/insecure_entropy.c firmware/semihosting.c
else ifneq ($(wildcard $(ENTROPY)),)
entropy = firmware/$(ENTROPY)
else
$(error Set ENTROPY to the C file, relative to this folder, that defines board_entropy from your \
    chip's generator. For an emulator, and never for real keys, set ENTROPY=insecure-debugger)
endif

objects = $(patsubst $(SMX)/%.c,$(OUT)/%.o,$(wildcard $(addprefix $(SMX)/,$(1))))
runtime = firmware/startup.c firmware/$(BOARD)/*.c
library = $(SMX_SYMMETRIC) $(SMX_SM2) $(SMX_CARD)

$(OUT)/card.elf: $(call objects,firmware/main.c firmware/platform.c firmware/serial_loop.c \
    $(entropy) $(runtime) $(library)) $(OUT)/entropy

# The programs that the budgets are measured on.
probe = tests/firmware/probe.c firmware/semihosting.c $(runtime)
$(OUT)/symmetric.elf: $(call objects,tests/firmware/symmetric.c $(probe) $(SMX_SYMMETRIC))
$(OUT)/sm2.elf: $(call objects,tests/firmware/symmetric.c tests/firmware/sm2.c $(probe) \
    $(SMX_SYMMETRIC) $(SMX_SM2))
$(OUT)/sm9.elf: $(call objects,tests/firmware/sm9.c $(probe) $(library))

$(OUT)/%.elf: $(BOARD)/memory.ld sections.ld
	$(CROSS)gcc $(CPU) -nostartfiles --specs=nano.specs -T $(BOARD)/memory.ld -T sections.ld \
	    -Wl,--gc-sections,-Map=$(@:.elf=.map) $(filter %.o,$^) -o $@

$(OUT)/%.o: $(SMX)/%.c Makefile sources.mk | $(OUT)/include/xxhash.h
	@mkdir -p $(@D)
	$(CROSS)gcc $(CPU) $(SMX_SETTINGS) -I. -isystem $(OUT)/include -Wall -Wextra -g $(CFLAGS) \
	    -MMD -MP -c $< -o $@

# Alone, since the folder that it comes from holds the host's C library.
$(OUT)/include/xxhash.h: $(XXHASH_H)
	@mkdir -p $(@D)
	cp $< $@

# Changes with ENTROPY, so that an image never keeps the source that it was last linked with.
$(OUT)/entropy: FORCE
	@mkdir -p $(@D)
	@echo '$(ENTROPY)' | cmp -s - $@ || echo '$(ENTROPY)' >$@

.PHONY: FORCE
-include $(patsubst %.o,%.d,$(call objects,$(library) firmware/*.c $(runtime) $(entropy) \
    tests/firmware/*.c))
