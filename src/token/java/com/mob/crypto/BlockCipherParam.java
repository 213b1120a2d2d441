package com.mob.crypto;

/**
 * The parameters of a cipher or a MAC.
 *
 * @reconstructed after BLOCKCIPHERPARAM of SKF
 */
public class BlockCipherParam {
    /** 16 bytes, which ECB ignores. */
    public byte[] iv;
    /** For ECB and CBC: 0 for none, or 1 for PKCS #5. */
    public long paddingType;
    /** For CFB: 8, or 0 or 128 for whole blocks. OFB always feeds back whole blocks. */
    public long feedBitLen;

    /** Leaves every field zero or null. */
    public BlockCipherParam() {}
}
