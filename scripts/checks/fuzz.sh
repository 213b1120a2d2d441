# Every libFuzzer target under ASan and UBSan, for SMX_FUZZ_SECONDS each. A target starts from the
# folder named as it is plus .corpus, where grown-* are earlier finds that reach new code. What it
# finds stays in build/fuzz.
# shellcheck shell=bash
install_packages test clang
configure_check_tree fuzz CC=clang \
    CFLAGS='-O1 -g -DSMX_NO_UNROLL -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all'
read -ra targets <<<"$(make_value fuzz_targets)"
build "${targets[@]}" LDFLAGS=-fsanitize=fuzzer
for target in "${targets[@]}"; do
    mkdir -p "${tree:?}/$target.found"
    start_step "$target" "$tree/$target" -max_total_time="${SMX_FUZZ_SECONDS:-15}" \
        -artifact_prefix="$tree/$target-" "$tree/$target.found" "$target.corpus"
done
finish_steps
