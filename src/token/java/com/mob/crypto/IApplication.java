package com.mob.crypto;

import java.util.List;

/**
 * An open application, with its PINs, files and containers (clause 7.8). A PIN's type is
 * {@code ADMIN_TYPE} or {@code USER_TYPE}, and any other gives SSF_USERTYPEINVALID.
 */
public interface IApplication extends AutoCloseable {
    /** Closes the application and its containers. The connection keeps its rights in it. */
    void SSF_CloseApplication() throws ResultCodeException;

    /**
     * Changes a PIN, and returns its tries left. A wrong old PIN costs a try.
     *
     * @throws ResultCodeException SSF_PININCORRECT with the tries left, SSF_PINLOCKED,
     *     SSF_PINLENRANGE
     */
    long SSF_ChangePIN(long pinType, String oldPIN, String newPIN) throws ResultCodeException;

    /** Describes a PIN. */
    PINInfo SSF_GetPINInfo(long pinType) throws ResultCodeException;

    /**
     * Gains a PIN's right, and returns its tries left. A wrong PIN costs a try, and the right.
     *
     * @throws ResultCodeException SSF_PININCORRECT with the tries left, SSF_PINLOCKED,
     *     SSF_PINLENRANGE
     */
    long SSF_VerifyPIN(long pinType, String pin) throws ResultCodeException;

    /**
     * Sets a new user PIN with all its tries, and returns the administrator's tries left.
     *
     * @throws ResultCodeException SSF_PININCORRECT with the tries left, SSF_PINLOCKED,
     *     SSF_PINLENRANGE
     */
    long SSF_UnlockPIN(String adminPIN, String newUserPIN) throws ResultCodeException;

    /**
     * Drops the rights of both PINs.
     *
     * @reconstructed in part
     */
    void SSF_ClearSecureState() throws ResultCodeException;

    /**
     * Creates and opens a container, whose name has 1 to 64 bytes. Needs the user's right.
     *
     * @throws ResultCodeException SSF_CONTAINERALREADYEXIST, SSF_REACHMAXCONTAINERCOUNT,
     *     SSF_NAMELENERR
     * @reconstructed after SKF_CreateContainer
     */
    IContainer SSF_CreateContainer(String containerName) throws ResultCodeException;

    /**
     * Destroys a container with its keys, and closes it if it is open. Needs the user's right.
     *
     * @throws ResultCodeException SSF_CONTAINERNOTEXIST
     * @reconstructed in part
     */
    void SSF_DeleteContainer(String containerName) throws ResultCodeException;

    /** Returns the containers' names, in order of creation. */
    List<String> SSF_EnumContainer() throws ResultCodeException;

    /**
     * Opens a container.
     *
     * @throws ResultCodeException SSF_CONTAINERNOTEXIST; SSF_CONTAINERALREADYOPENED if it is open
     *     on this connection
     */
    IContainer SSF_OpenContainer(String containerName) throws ResultCodeException;

    /**
     * Creates a file of 1 to 65,535 zeros, whose name has 1 to 32 bytes. Needs the application's
     * {@code createFileRights}.
     *
     * @throws ResultCodeException SSF_FILEALREADYEXISTS, SSF_NOROOM, SSF_NAMELENERR, SSF_FILEERR
     */
    void SSF_CreateFile(String fileName, long fileSize, long readRights, long writeRights)
            throws ResultCodeException;

    /**
     * Deletes a file. Needs the application's {@code createFileRights}.
     *
     * @throws ResultCodeException SSF_FILENOTEXISTS, SSF_FILEERR
     */
    void SSF_DeleteFile(String fileName) throws ResultCodeException;

    /** Returns the files' names, in order of creation. */
    List<String> SSF_EnumFiles() throws ResultCodeException;

    /**
     * Describes a file.
     *
     * @throws ResultCodeException SSF_FILENOTEXISTS
     * @reconstructed after SKF_GetFileInfo
     */
    FileAttribute SSF_GetFileInfo(String fileName) throws ResultCodeException;

    /**
     * Reads {@code size} bytes, or fewer at the end of the file.
     *
     * @throws ResultCodeException SSF_FILENOTEXISTS; SSF_READFILEERR for an offset past the end;
     *     SSF_USERNOTLOGGEDIN; SSF_NOTAUTHORIZED if no PIN would help
     * @reconstructed after SKF_ReadFile
     */
    byte[] SSF_ReadFile(String fileName, long offset, long size) throws ResultCodeException;

    /**
     * Writes within the file's size.
     *
     * @throws ResultCodeException SSF_FILENOTEXISTS; SSF_WRITEFILEERR if the data does not fit;
     *     SSF_USERNOTLOGGEDIN; SSF_NOTAUTHORIZED if no PIN would help
     * @reconstructed after SKF_WriteFile
     */
    void SSF_WriteFile(String fileName, long offset, byte[] data) throws ResultCodeException;

    /** Closes the application, unless it is closed already. */
    @Override
    void close();
}
