package com.mob.crypto;

/** HMAC-SM3 (clause 7.13). It needs no closing, and works while its key lasts. */
public interface IHMAC {
    /**
     * Starts an HMAC.
     *
     * @param algId {@code SGD_SM3}, or 8, which is HMAC-SM3 in GM/T 0017
     * @throws ResultCodeException SSF_NOTSUPPORTALG
     * @reconstructed after the command HMACInit of GM/T 0017
     */
    void SSF_HMACInit(long algId) throws ResultCodeException;

    /**
     * An update and the final call in one.
     *
     * @throws ResultCodeException SSF_NOTINITIALIZEERR
     * @reconstructed after the command HMAC of GM/T 0017
     */
    byte[] SSF_HMAC(byte[] data, int dataOffset, int dataLen) throws ResultCodeException;

    /**
     * Adds data.
     *
     * @throws ResultCodeException SSF_NOTINITIALIZEERR
     * @reconstructed in part
     */
    void SSF_HMACUpdate(byte[] data, int dataOffset, int dataLen) throws ResultCodeException;

    /**
     * Adds the start of an array.
     *
     * @throws ResultCodeException SSF_NOTINITIALIZEERR
     * @reconstructed in part
     */
    void SSF_HMACUpdate(byte[] data, int dataLen) throws ResultCodeException;

    /**
     * Returns the 32 bytes, and ends the HMAC.
     *
     * @throws ResultCodeException SSF_NOTINITIALIZEERR
     */
    byte[] SSF_HMACFinal() throws ResultCodeException;
}
