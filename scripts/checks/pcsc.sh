# A software token behind a real pcscd: the PC/SC link, the SKF suite, and opensc-tool as an outside
# client. vpcd listens on every interface, so all of it runs in a network namespace of its own.
# shellcheck shell=bash
install_packages test pcsc
configure_test_tree
unpacked=${root:?}/build/pcsc
transport=${tree:?}/tests/token/transport

download() {
    apt-get download "$@" || { apt-get update && apt-get download "$@"; }
}

# Installing these would offer vpcd's reader to every program on the machine.
unpack_packages() {
    local package debs=$unpacked.debs
    rm -rf "$debs"
    mkdir -p "$debs/files"
    (cd "$debs" && quietly download.log download pcscd vsmartcard-vpcd opensc opensc-pkcs11)
    for package in "$debs"/*.deb; do dpkg -x "$package" "$debs/files"; done
    rm -rf "$unpacked"
    mv "$debs/files" "$unpacked"
    rm -rf "$debs"
}

with_pcscd() {
    "$root/scripts/with-pcscd" "$unpacked" "$@"
}

opensc_talks_to_the_card() {
    local said libraries=("$unpacked"/usr/lib/*/libopensc.so.*)
    said=$(with_pcscd "$transport/with_card" \
        env LD_LIBRARY_PATH="${libraries[0]%/*}" OPENSC_CONF=/dev/null \
        "$unpacked/usr/bin/opensc-tool" --reader 0 --atr \
        --send-apdu 80B40001 --send-apdu 80B60000) || return
    echo "$said"
    # The answer to reset, and the SM3 digest of nothing: OpenSC sends extended lengths only to cards
    # that it has a driver for, so these commands have no body.
    [[ $said == *3b:8d:01:80:73:90:01:40:57:53:4d:54:4f:4b:45:4e:bc* &&
        $said == *'SW1=0x90, SW2=0x00'*'1A B2 1D 83 55 CF A1 7F 8E 61 19 48 31 E8 1A 8F'* ]]
}

if ! command -v apt-get >/dev/null; then
    echo "skipped pcsc: it takes pcscd, vpcd and OpenSC from Debian's packages"
    skipped=$((skipped + 1))
elif ! reason=$(unshare --user --map-root-user --net --mount mount -t tmpfs tmpfs /run 2>&1); then
    echo "skipped pcsc: no private network and mount namespaces here: $reason"
    skipped=$((skipped + 1))
else
    [[ -x $unpacked/usr/sbin/pcscd ]] || unpack_packages
    build tests/token/transport/{through_pcscd,with_card} tests/token/skf/test_skf
    step "the PC/SC link" with_pcscd "$transport/through_pcscd"
    step "SKF over PC/SC" with_pcscd "$transport/with_card" "$tree/tests/token/skf/test_skf"
    step "opensc-tool" opensc_talks_to_the_card
fi
