# Installing, from a clone and from the release tarball; the ABI; the Debian packages. All of it
# happens in a temporary folder, and without optimisation, which is not the point here.
# shellcheck shell=bash
install_packages test install

scratch=$(mktemp -d)
checkout=${root:?} clone=$scratch/clone
quick_cflags='-O0 -DSMX_NO_UNROLL'
parts=(--enable-command --enable-skf --enable-pcsc --enable-provider --enable-testsuite
    --disable-emulation --disable-gateway --disable-dependency-tracking)

# `step` runs its command where a failure does not end it, so give each stage a shell of its own.
stage() {
    step "$1" env CONFIG_SHELL=/bin/sh MAKEFLAGS="-s -j${jobs:?}" LIBTOOLFLAGS=--silent bash -euo pipefail -c \
        "$(declare -p jobs checkout scratch clone quick_cflags parts; declare -f); set -x; $2"
}

# Changes to tracked files come along; files that git does not know stay behind.
build_clone() {
    git clone -q "$checkout" "$clone"
    cd "$clone" || return
    git -C "$checkout" diff --binary HEAD | git apply --index --allow-empty
    autoreconf --install
    mkdir build
    cd build || return
    ../configure --prefix="$scratch/prefix" "${parts[@]}" CFLAGS="$quick_cflags -g"
    make
}

expect_no_files() {
    [[ -z $(find "$1" ! -type d) ]]
}

install_under_prefix() {
    make -C "$clone/build" install
    make -C "$clone/build" installcheck | tee "$scratch/installcheck.out"
    grep -q ' 0 failed, 0 skipped$' "$scratch/installcheck.out"
    make -C "$clone/build" uninstall
    expect_no_files "$scratch/prefix"
}

install_under_destdir() {
    make -C "$clone/build" install DESTDIR="$scratch/staged"
    [[ -f $scratch/staged$scratch/prefix/lib/ossl-modules/smx.so ]]
    [[ -z $(find "$scratch/staged" ! -type d ! -path "$scratch/staged$scratch/prefix/*") ]]
    [[ ! -e $scratch/prefix ]]
    make -C "$clone/build" uninstall DESTDIR="$scratch/staged"
    expect_no_files "$scratch/staged"
}

check_abi() {
    "$clone/abi/abi.sh" check "$clone/build/.libs"
}

# A context that was recorded as smaller than it is now.
catch_planted_abi_break() {
    cp -r "$clone"/{abi,include,scripts} "$(mktemp -d "$scratch/planted.XXX")"
    cd "$scratch"/planted.* || return
    sed -i "/name='smx_sm3_ctx'/s/size-in-bits='1024'/size-in-bits='512'/" abi/libsmx.abi
    if abi/abi.sh check "$clone/build/.libs" >report; then false; fi
    grep 'size changed from 512 to 1024' report
}

# distcheck runs installcheck too. The unit tests have their own check, so one will do here.
check_distribution() {
    local test=tests/sm3/test_hash
    make -C "$clone/build" distcheck TESTS=$test check_PROGRAMS=$test \
        DISTCHECK_CONFIGURE_FLAGS="${parts[*]} CFLAGS='$quick_cflags'"
}

# unpack NAME: enters a fresh copy of the tarball.
unpack() {
    mkdir -p "$scratch/$1/smx"
    cd "$scratch/$1/smx" || return
    tar -xf "$clone"/build/smx-*.tar.gz --strip-components=1
}

compare_tarball_with_git() {
    unpack listed
    git -C "$clone" ls-files ':!.gitignore' | xargs -d '\n' ls -d >/dev/null
}

# The path holds a C compiler, binutils, make and POSIX's utilities. Such a machine would have no
# xxhash.h either, and so no card.
build_with_bare_tools() {
    local tool
    unpack bare
    mkdir ../tools
    for tool in cc as ld ar nm ranlib objdump strip make sh awk basename cat chmod cmp cp cut diff \
        dirname expr find grep head id ln ls mkdir mv rm rmdir sed sleep sort touch tr uname uniq wc; do
        ln -s "$(type -P $tool)" ../tools
    done
    PATH=$scratch/bare/tools sh -c "./configure --disable-card CFLAGS='$quick_cflags' && make"
    [[ -f .libs/libsmx.a && -f .libs/libsmx.so && -z $(find . -name '*_adx.o') ]]
    ./smx selftest
}

build_debian_packages() {
    local package
    unpack debian
    [[ $(dpkg-parsechangelog -S Version) == $(./configure --version | sed -n '1s/.* //p') ]]
    DEB_BUILD_OPTIONS="noopt nocheck noautodbgsym parallel=$jobs" \
        DEB_CFLAGS_APPEND="$quick_cflags -g0" dpkg-buildpackage --no-sign
    lintian --allow-root --fail-on error ../*.changes
    for package in ../*.deb; do dpkg-deb --extract "$package" ../root; done
    cd ../root/usr || return
    ls include/smx/smx.h lib/*/{libsmx{,-card,-libcrypto,-skf}.{a,so},ossl-modules/smx.so,pkgconfig/smx.pc} \
        share/{bash-completion/completions/smx,man/man1/smx.1.gz}
    bin/smx selftest
}

stage 'a clone builds' build_clone
if [[ -x $clone/build/smx ]]; then
    stage 'install and uninstall under DESTDIR' install_under_destdir
    stage 'install, use and uninstall under --prefix' install_under_prefix
    if [[ $(getconf LONG_BIT) == 64 ]]; then
        stage 'the recorded ABI holds' check_abi
        stage 'a planted break of the ABI is caught' catch_planted_abi_break
    else
        echo 'skipped the ABI, which is recorded for 64-bit targets'
        skipped=$((skipped + 1))
    fi
    stage 'make distcheck, which installs and uses the tarball' check_distribution
    stage 'the tarball has every file' compare_tarball_with_git
    stage 'the tarball builds with a C compiler and make' build_with_bare_tools
    stage 'the Debian packages build and pass lintian' build_debian_packages
fi
chmod -R u+w "$scratch"
rm -rf "$scratch"
