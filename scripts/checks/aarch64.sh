# The AArch64 kernels under qemu-user: the vectors, each kernel against the portable one, the choice
# of kernels, and the instruction counts.
# shellcheck shell=bash
install_packages test aarch64
# shellcheck source=scripts/cross.sh
source "${root:?}/scripts/cross.sh"
configure_cross_tree aarch64-linux-gnu --enable-aarch64
build tests/cross/test_engine tests/cross/traced

portable="portable: portable portable portable portable portable serial portable serial"
neon="neon: portable neon neon-aes pmull umulh serial umulh serial"
smce="smce: smce smce smce pmull umulh serial umulh serial"
start_engine_tests "as max" "$smce" "" qemu-aarch64 -cpu max
start_engine_tests "as cortex-a53" "$neon" "" qemu-aarch64 -cpu cortex-a53
start_engine_tests "max capped at neon" "$neon" its_kernels SMX_CPU=neon qemu-aarch64 -cpu max
start_engine_tests "max capped at portable" "$portable" its_kernels SMX_CPU=portable \
    qemu-aarch64 -cpu max
start_engine_tests "a cap cannot add smce" "$neon" its_kernels SMX_CPU=smce \
    qemu-aarch64 -cpu cortex-a53
start_step "instruction counts, and branches free of secrets" \
    /usr/bin/python3 scripts/aarch64_costs.py "${tree:?}/tests/cross/traced"
finish_steps
