# The Java API as it is installed: compiler warnings, JUnit under -Xcheck:jni, and the example.
# shellcheck shell=bash
install_packages test java
configure_test_tree
if [[ -z $(make_value jar_DATA) ]]; then # the tree is older than the JDK
    rm "${tree:?}/options"
    configure_test_tree
    [[ -n $(make_value jar_DATA) ]] || die "configure left out Java: see $tree/configure.out"
fi

work=${tree:?}/java/check
rm -rf "$work"
mkdir -p "$work"/{classes,tests,headers,example}
build smx install-jarDATA install-jniexecLTLIBRARIES install-data-local DESTDIR="$work/root"
jdk=$(make_value JDK)
jar=$work/root$(make_value jardir)/smx-mobile.jar
jni=$work/root$(make_value jniexecdir)
# JAVA_TEST_JARS names JUnit 4 and Bouncy Castle where they are not in Debian's place.
libraries=${JAVA_TEST_JARS:-/usr/share/java/junit4.jar:/usr/share/java/bcprov.jar}

# compile OPTION...: JDKs from 20 on warn that Java 8 is old, and Debian's jars name optional ones.
compile() {
    "$jdk/bin/javac" -J-XX:TieredStopAtLevel=1 --release 8 -encoding UTF-8 \
        -Xlint:all,-options,-path -Werror "$@"
}

# run_java CLASSPATH WORD...: -Xcheck:jni only warns, so its warnings count as failures here.
run_java() {
    local output status=0
    output=$("$jdk/bin/java" -Xcheck:jni -Xmx64m -XX:+UseSerialGC -XX:TieredStopAtLevel=1 \
        -cp "$1:$jar" "${@:2}" 2>&1) || status=$?
    echo "$output"
    ((status == 0)) && ! grep -qiE '^warning|WARNING in native' <<<"$output"
}

# The JVM finds a native method by its name alone, so hold the C to the header that javac writes.
check_sources() {
    compile -d "$work/classes" -h "$work/headers" src/token/java/com/mob/crypto/*.java &&
        "${CC:-cc}" -fsyntax-only -Werror -D_GNU_SOURCE -Iinclude -Isrc -I"$jdk/include" \
            -I"$(dirname "$jdk"/include/*/jni_md.h)" \
            -include "$work/headers/com_mob_crypto_Native.h" src/token/java/*.c &&
        diff <(grep -o 'Java_\w*' "$work"/headers/*.h | sort) \
            <(nm -D --defined-only -j "$jni/libsmx-mobile.so" | sort)
}

run_junit() {
    local classes
    mapfile -t classes < <(basename -s .java tests/token/java/*Test.java)
    compile -cp "$jar:$libraries" -d "$work/tests" tests/token/java/*.java bench/java/*.java &&
        run_java "$libraries:$work/tests" -Djava.library.path="$jni" -Dsmx="$tree/smx" \
            org.junit.runner.JUnitCore "${classes[@]/ResultsTest/com.mob.crypto.ResultsTest}" |
        sed -E 's/^OK \(([0-9]+) tests\)/\1 passed, 0 failed/; /^\tat (org\.junit|java\.base)/d'
}

# fenced LANGUAGE: the first such block of docs/java.md.
fenced() {
    sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`\`\`\$/q;/^\`\`\`/!p}" docs/java.md
}

# It has no java.library.path, and so follows the jar's note, which here must allow for DESTDIR.
run_example() {
    local note=com/mob/crypto/library-folder
    (cd "$work/example" && "$jdk/bin/jar" xf "$jar" "$note" && sed -i "s|^|$work/root|" "$note") &&
        fenced java >"$work/example/Example.java" &&
        compile -cp "$jar" "$work/example/Example.java" &&
        PATH=$tree:$PATH bash -ec "$(fenced sh | grep '^smx ')" &&
        run_java "$work/example" Example | grep -x 'verified: true'
}

check_javadoc_and_uninstall() {
    grep -q Reconstructed "$work/root$(make_value javadocdir)/com/mob/crypto/IContainer.html" &&
        make -s -C "$tree" DESTDIR="$work/root" \
            uninstall-{jarDATA,jniexecLTLIBRARIES,libLTLIBRARIES,local} &&
        [[ -z $(find "$work/root" ! -type d) ]]
}

# with_tokens COMMAND...: keeps it from the user's tokens and readers.
with_tokens() {
    SMX_TOKEN_DIR=$(mktemp -d "$work/tokens.XXXX") SMX_TOKEN_PASSPHRASE_FILE='' LC_ALL=C.UTF-8 \
        PCSCLITE_CSOCK_NAME=$work/no-pcscd "$@"
}

start_step JUnit with_tokens run_junit
start_step "javac -Xlint, and the native methods" check_sources
start_step "the example in docs/java.md" with_tokens run_example
finish_steps
step "Javadoc, and make uninstall" check_javadoc_and_uninstall
