package com.mob.crypto;

/**
 * An SM4 key inside the module (clause 7.10). It runs one operation at a time: any {@code Init}, of
 * a cipher, a MAC or an HMAC, abandons the one before. Data may have any length.
 *
 * @reconstructed all of this interface
 */
public interface ISessionKey extends AutoCloseable {
    /**
     * Starts encrypting, in the mode that the key was made for.
     *
     * @reconstructed after SKF_EncryptInit
     */
    void SSF_EncryptInit(BlockCipherParam param) throws ResultCodeException;

    /**
     * An update and the final call in one.
     *
     * @throws ResultCodeException SSF_NOTINITIALIZEERR, SSF_INDATALENERR for a partial block
     *     without padding
     * @reconstructed after SKF_Encrypt
     */
    byte[] SSF_Encrypt(byte[] data, int dataOffset, int dataLen) throws ResultCodeException;

    /**
     * Returns the whole blocks that are ready, which may be none.
     *
     * @throws ResultCodeException SSF_NOTINITIALIZEERR
     * @reconstructed after SKF_EncryptUpdate
     */
    byte[] SSF_EncryptUpdate(byte[] data, int dataOffset, int dataLen) throws ResultCodeException;

    /**
     * Returns the rest, and ends the operation.
     *
     * @throws ResultCodeException SSF_NOTINITIALIZEERR, SSF_INDATALENERR for a partial block
     *     without padding
     * @reconstructed after SKF_EncryptFinal
     */
    byte[] SSF_EncryptFinal() throws ResultCodeException;

    /**
     * Starts decrypting, in the mode that the key was made for.
     *
     * @reconstructed after SKF_DecryptInit
     */
    void SSF_DecryptInit(BlockCipherParam param) throws ResultCodeException;

    /**
     * An update and the final call in one.
     *
     * @throws ResultCodeException SSF_NOTINITIALIZEERR, SSF_INDATALENERR for a partial block,
     *     SSF_DECRYPTPADERR
     * @reconstructed after SKF_Decrypt
     */
    byte[] SSF_Decrypt(byte[] data, int dataOffset, int dataLen) throws ResultCodeException;

    /**
     * Returns the whole blocks that are ready, which may be none.
     *
     * @throws ResultCodeException SSF_NOTINITIALIZEERR
     * @reconstructed after SKF_DecryptUpdate
     */
    byte[] SSF_DecryptUpdate(byte[] data, int dataOffset, int dataLen) throws ResultCodeException;

    /**
     * Returns the rest, and ends the operation.
     *
     * @throws ResultCodeException SSF_NOTINITIALIZEERR, SSF_INDATALENERR for a partial block,
     *     SSF_DECRYPTPADERR
     * @reconstructed after SKF_DecryptFinal
     */
    byte[] SSF_DecryptFinal() throws ResultCodeException;

    /**
     * Returns a MAC under this key that has yet to be initialised.
     *
     * @reconstructed with no counterpart in SKF
     */
    IMac SSF_CreateMac() throws ResultCodeException;

    /**
     * Returns an HMAC under this key that has yet to be initialised.
     *
     * @reconstructed with no counterpart in SKF
     */
    IHMAC SSF_CreateHMAC() throws ResultCodeException;

    /**
     * Destroys the key. A connection holds at most 1024 at once.
     *
     * @reconstructed after SKF_CloseHandle
     */
    void SSF_DestroySessionKey() throws ResultCodeException;

    /** Destroys the key, unless it has been destroyed already. */
    @Override
    void close();
}
