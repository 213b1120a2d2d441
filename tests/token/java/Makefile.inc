# scripts/checks/java.sh compiles and runs these.
EXTRA_DIST += \
    tests/token/java/ApplicationTest.java \
    tests/token/java/BackupTest.java \
    tests/token/java/ContainerTest.java \
    tests/token/java/EveryMethodTest.java \
    tests/token/java/Fixture.java \
    tests/token/java/ModuleTest.java \
    tests/token/java/Peer.java \
    tests/token/java/ResultsTest.java \
    tests/token/java/StreamTest.java \
    tests/token/java/ThreadTest.java
