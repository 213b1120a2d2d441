package com.mob.crypto;

import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;

/** One connection to a module (clause 7.7). Rights belong to the connection, and end with it. */
public interface IModule extends AutoCloseable {
    /**
     * Ends the connection and its lock, and closes all that is open on it. Other connections keep
     * their rights.
     *
     * @throws ResultCodeException SSF_MODLOCKED if another connection keeps the lock for a second;
     *     this one then stays open
     */
    void SSF_DisconnectMod() throws ResultCodeException;

    /** The standard's other spelling of {@link #SSF_DisconnectMod}. */
    void SSF_DisConnectMod() throws ResultCodeException;

    /**
     * Sets a label of 1 to 31 bytes.
     *
     * @throws ResultCodeException SSF_NAMELENERR
     */
    void SSF_SetLabel(String label) throws ResultCodeException;

    /** Describes the module. */
    ModInfos SSF_GetModInfo() throws ResultCodeException;

    /**
     * Makes every other connection wait, in any process.
     *
     * @param timeOut milliseconds to wait for the lock; 0xFFFFFFFF or -1 for ever
     * @throws ResultCodeException SSF_TIMEOUTERR
     */
    void SSF_LockMod(long timeOut) throws ResultCodeException;

    /** Gives up the lock, if this connection has it. */
    void SSF_UnlockMod() throws ResultCodeException;

    /** Sends a command of GM/T 0017, and returns its reply and status word in upper-case hex. */
    String SSF_Transmit(byte[] command) throws ResultCodeException;

    /**
     * Gains the module right. A challenge serves one attempt, and 15 wrong keys in a row lock the
     * module key for good.
     *
     * @param authData SM4-ECB, under the module key, of the latest {@code SSF_GenRandom(8)} and 8
     *     zero bytes
     * @throws ResultCodeException SSF_NOTAUTHORIZED, with the tries left if one was spent
     */
    void SSF_ModAuth(byte[] authData) throws ResultCodeException;

    /**
     * Replaces the module key K. Needs the module right, and a fresh {@code SSF_GenRandom(8)}.
     *
     * @param keyCipher SM4-ECB under K of 10 00, the new key, 80 and 13 zero bytes; or of the new
     *     key alone
     * @param keyMac the first 4 bytes of the last block of SM4-CBC under K of {@code keyCipher}, 80
     *     and 15 zero bytes, with the challenge and 8 zero bytes as the IV
     * @throws ResultCodeException SSF_NOTAUTHORIZED, SSF_INDATALENERR, SSF_MACLENERR, SSF_INDATAERR
     */
    void SSF_ChangeModAuthKey(byte[] keyCipher, byte[] keyMac) throws ResultCodeException;

    /**
     * Creates and opens an application. Needs the module right. The name has 1 to 32 bytes, and
     * each PIN 6 to 16 bytes and 1 to 255 tries.
     *
     * @throws ResultCodeException SSF_APPLICATIONNAMEINVALID, SSF_APPLICATIONEXISTS,
     *     SSF_PINLENRANGE, SSF_NOTAUTHORIZED
     */
    IApplication SSF_CreateApplication(String appName, String adminPIN, long adminPINRetryCount,
            String userPIN, long userPINRetryCount, long createFileRights)
            throws ResultCodeException;

    /** Returns the applications' names, in order of creation. */
    List<String> SSF_EnumApplication() throws ResultCodeException;

    /**
     * Destroys an application with all that it holds. Needs the module right.
     *
     * @throws ResultCodeException SSF_APPLICATIONNOTEXISTS; SSF_APPLICATIONALREADYOPENED if it is
     *     open on this connection; SSF_NOTAUTHORIZED; SSF_FILEERR
     */
    void SSF_DeleteApplication(String appName) throws ResultCodeException;

    /**
     * Opens an application.
     *
     * @throws ResultCodeException SSF_APPLICATIONNOTEXISTS; SSF_APPLICATIONALREADYOPENED if it is
     *     open on this connection
     */
    IApplication SSF_OpenApplication(String appName) throws ResultCodeException;

    /**
     * Writes a sealed backup, and leaves the stream open. Needs either PIN of the application.
     *
     * <p>Only a module with the same backup key can recover it. Unless that key was set with
     * {@code smx token backup-key}, this module is the only one.
     *
     * @throws ResultCodeException SSF_APPLICATIONNOTEXISTS if the application is closed, deleted or
     *     of another connection; SSF_USERNOTLOGGEDIN; SSF_WRITEFILEERR
     */
    void SSF_BackupApplication(OutputStream backupFile, IApplication application)
            throws ResultCodeException;

    /**
     * Creates the application of a backup, whole or not at all, and opens it with no PIN verified.
     * Needs the module right. Reads to the end of the backup and no further, and leaves the stream
     * open.
     *
     * <p>The application has the PINs and the tries that it had when the backup was made.
     *
     * @throws ResultCodeException SSF_PARSEERR if it is truncated or no backup; SSF_HASHNOTEQUALERR
     *     if it was altered or has another key; SSF_APPLICATIONEXISTS; SSF_NOROOM;
     *     SSF_NOTAUTHORIZED; SSF_READFILEERR
     */
    IApplication SSF_RecoverApplication(InputStream backupFile) throws ResultCodeException;

    /**
     * Returns up to 16 MiB of random bytes. Their start is the connection's next challenge.
     *
     * @throws ResultCodeException SSF_GENRANDERR
     */
    byte[] SSF_GenRandom(long randomLen) throws ResultCodeException;

    /** Disconnects, even while another connection has the lock. Does nothing a second time. */
    @Override
    void close();
}
