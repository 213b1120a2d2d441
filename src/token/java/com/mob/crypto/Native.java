package com.mob.crypto;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;

/**
 * The JNI library. Callers check arguments for null and range; the library checks handles, which
 * are SKF's and never pointers. Text is UTF-8 without NUL, and an int holds 32 unsigned bits.
 */
final class Native {
    static final int LIST_PRESENT_MODULES = 0;
    static final int LIST_KNOWN_MODULES = 1;
    static final int LIST_APPLICATIONS = 2;
    static final int LIST_CONTAINERS = 3;
    static final int LIST_FILES = 4;

    static final int OPEN_APPLICATION = 0;
    static final int OPEN_CONTAINER = 1;
    static final int OPEN_NEW_CONTAINER = 2;

    static final int DELETE_APPLICATION = 0;
    static final int DELETE_CONTAINER = 1;
    static final int DELETE_FILE = 2;

    static {
        try {
            System.loadLibrary("smx-mobile");
        } catch (UnsatisfiedLinkError notOnPath) {
            loadInstalledLibrary(notOnPath);
        }
    }

    private Native() {}

    /** The build notes in the jar where it will install the library. */
    private static void loadInstalledLibrary(UnsatisfiedLinkError notOnPath) {
        try (InputStream note = Native.class.getResourceAsStream("library-folder")) {
            if (note != null) {
                BufferedReader folder = new BufferedReader(new InputStreamReader(note, Args.UTF_8));
                System.load(folder.readLine() + "/" + System.mapLibraryName("smx-mobile"));
                return;
            }
        } catch (IOException | UnsatisfiedLinkError notInstalled) {
            notOnPath.addSuppressed(notInstalled);
        }
        throw notOnPath;
    }

    /** The library throws by calling this. */
    private static void fail(int result, int refusal, int triesLeft, String cause)
            throws ResultCodeException {
        throw Results.exception(result, refusal, triesLeft, cause);
    }

    // modules.c
    static native byte[] list(int which, long owner) throws ResultCodeException;
    static native long connect(byte[] name) throws ResultCodeException;
    static native void close(long handle);
    static native void lock(long module, int timeoutMs) throws ResultCodeException;
    static native void unlock(long module) throws ResultCodeException;
    static native void setLabel(long module, byte[] label) throws ResultCodeException;
    static native byte[] describe(long module) throws ResultCodeException;
    static native byte[] transmit(long module, byte[] command) throws ResultCodeException;
    static native byte[] random(long module, int length) throws ResultCodeException;
    static native void authenticate(long module, byte[] cryptogram) throws ResultCodeException;
    static native void changeModuleKey(long module, byte[] keyCipher, byte[] keyMac)
            throws ResultCodeException;
    static native byte[] backUp(long application) throws ResultCodeException;
    static native int offerBackup(long module, byte[] header) throws ResultCodeException;
    static native byte[] recover(long module, byte[] backup) throws ResultCodeException;

    // applications.c
    static native long createApplication(long module, byte[] name, byte[] adminPin, int adminTries,
            byte[] userPin, int userTries, int rights) throws ResultCodeException;
    static native long open(int which, long owner, byte[] name) throws ResultCodeException;
    static native void delete(int which, long owner, byte[] name) throws ResultCodeException;
    static native byte[] pinInfo(long application, int type) throws ResultCodeException;
    static native void verifyPin(long application, int type, byte[] pin) throws ResultCodeException;
    static native void changePin(long application, int type, byte[] oldPin, byte[] newPin)
            throws ResultCodeException;
    static native void unlockPin(long application, byte[] adminPin, byte[] newPin)
            throws ResultCodeException;
    static native void clearSecureState(long application) throws ResultCodeException;
    static native void createFile(long application, byte[] name, int size, int readRights,
            int writeRights) throws ResultCodeException;
    static native byte[] fileInfo(long application, byte[] name) throws ResultCodeException;
    static native byte[] readFile(long application, byte[] name, int offset, int size)
            throws ResultCodeException;
    static native void writeFile(long application, byte[] name, int offset, byte[] data)
            throws ResultCodeException;
    static native int containerType(long container) throws ResultCodeException;
    static native void importCertificate(long container, boolean signing, byte[] certificate)
            throws ResultCodeException;
    static native byte[] exportCertificate(long container, boolean signing)
            throws ResultCodeException;

    // sm2.c. A new handle comes back in made[0].
    static native byte[] generateKeyPair(long container) throws ResultCodeException;
    static native void importKeyPair(long container, byte[] envelopedKey)
            throws ResultCodeException;
    static native byte[] exportPublicKey(long container, boolean signing)
            throws ResultCodeException;
    static native byte[] sign(long container, byte[] digest) throws ResultCodeException;
    static native boolean verify(long module, byte[] publicKey, byte[] digest, byte[] signature)
            throws ResultCodeException;
    static native byte[] encrypt(long module, byte[] publicKey, byte[] plaintext)
            throws ResultCodeException;
    static native byte[] decrypt(long container, byte[] ciphertext) throws ResultCodeException;
    static native byte[] exportSessionKey(long container, int algorithm, byte[] publicKey,
            long[] made) throws ResultCodeException;
    static native long importSessionKey(long container, int algorithm, byte[] wrappedKey)
            throws ResultCodeException;
    static native byte[] initiate(long container, int algorithm, byte[] id, long[] made)
            throws ResultCodeException;
    static native byte[] respond(long container, int algorithm, byte[] id, byte[] peerKey,
            byte[] peerEphemeral, byte[] peerId, long[] made) throws ResultCodeException;
    static native long conclude(long agreement, byte[] peerKey, byte[] peerEphemeral, byte[] peerId)
            throws ResultCodeException;

    // streams.c
    static native long setKey(long container, int algorithm, byte[] key) throws ResultCodeException;
    static native void cipherInit(long key, boolean decrypts, byte[] iv, int padding,
            int feedbackBits) throws ResultCodeException;
    static native int cipherSize(long key, boolean decrypts, boolean last, int length)
            throws ResultCodeException;
    static native int cipher(long key, boolean decrypts, boolean last, byte[] data, int offset,
            int length, byte[] out) throws ResultCodeException;
    static native long macInit(long key, byte[] iv) throws ResultCodeException;
    static native long hmacInit(long key) throws ResultCodeException;
    static native void macUpdate(long mac, byte[] data, int offset, int length)
            throws ResultCodeException;
    static native byte[] macFinal(long mac) throws ResultCodeException;
    static native byte[] digestInit(byte[] publicKey, byte[] id) throws ResultCodeException;
    static native void digestUpdate(byte[] state, byte[] data, int offset, int length)
            throws ResultCodeException;
    static native byte[] digestFinal(byte[] state) throws ResultCodeException;
}
