package com.mob.crypto;

/**
 * SM4 CBC-MAC with no padding (clause 7.12). It needs no closing, and works while its key lasts.
 */
public interface IMac {
    /**
     * Starts a MAC. Only the IV counts, and a null one is zeros.
     *
     * @reconstructed in part
     */
    void SSF_MacInit(BlockCipherParam param) throws ResultCodeException;

    /**
     * An update and the final call in one.
     *
     * @throws ResultCodeException SSF_NOTINITIALIZEERR; SSF_INDATALENERR unless the data was one or
     *     more whole blocks
     * @reconstructed in part
     */
    byte[] SSF_Mac(byte[] data, int dataOffset, int dataLen) throws ResultCodeException;

    /**
     * Adds data.
     *
     * @throws ResultCodeException SSF_NOTINITIALIZEERR
     */
    void SSF_MacUpdate(byte[] data, int dataOffset, int dataLen) throws ResultCodeException;

    /**
     * Returns the 16 bytes, and ends the MAC.
     *
     * @throws ResultCodeException SSF_NOTINITIALIZEERR; SSF_INDATALENERR unless the data was one or
     *     more whole blocks
     */
    byte[] SSF_MacFinal() throws ResultCodeException;
}
