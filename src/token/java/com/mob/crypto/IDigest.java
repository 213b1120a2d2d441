package com.mob.crypto;

/**
 * An SM3 digest (clause 7.11). It needs no closing, and works while its container is open.
 *
 * @reconstructed all of this interface
 */
public interface IDigest {
    /**
     * Starts a digest.
     *
     * @param algId {@code SGD_SM3}
     * @param pubKey null for plain SM3, or else the key whose value Z goes before the message
     * @param id the signer's ID; if null or empty, 1234567812345678
     * @throws ResultCodeException SSF_NOTSUPPORTALG, SSF_PARSEERR, SSF_INDATAERR
     * @reconstructed after SKF_DigestInit
     */
    void SSF_DigestInit(long algId, byte[] pubKey, byte[] id) throws ResultCodeException;

    /**
     * An update and the final call in one.
     *
     * @throws ResultCodeException SSF_NOTINITIALIZEERR
     * @reconstructed after SKF_Digest
     */
    byte[] SSF_Digest(byte[] data, int dataOffset, int dataLen) throws ResultCodeException;

    /**
     * Adds data.
     *
     * @throws ResultCodeException SSF_NOTINITIALIZEERR
     * @reconstructed after SKF_DigestUpdate
     */
    void SSF_DigestUpdate(byte[] data, int dataOffset, int dataLen) throws ResultCodeException;

    /**
     * Returns the 32 bytes, and ends the digest.
     *
     * @throws ResultCodeException SSF_NOTINITIALIZEERR
     * @reconstructed after SKF_DigestFinal
     */
    byte[] SSF_DigestFinal() throws ResultCodeException;
}
