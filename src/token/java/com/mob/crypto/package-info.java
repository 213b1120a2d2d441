/**
 * The mobile terminal cryptographic module API of GM/T 0127-2023, over smx's tokens. Start from
 * {@link com.mob.crypto.GMCryptoMod}.
 *
 * <p>Part of the standard's text was not available. What is marked as reconstructed was named after
 * SKF (GM/T 0016) and the standard's own pattern, and may differ from the published standard.
 *
 * <p>SM2 values have the encodings of GB/T 35276: a public key is 04, x and y in 65 bytes, and
 * signatures, ciphertexts and enveloped keys are DER. Names and PINs are UTF-8, and their limits
 * count bytes.
 *
 * <p>Every method throws {@link com.mob.crypto.ResultCodeException}. A null, negative or
 * out-of-range argument gives {@code SSF_INVALIDPARAMERR}, and a closed object {@code SSF_OBJERR}.
 * Closing an object closes all that was got from it. Any thread may use any object.
 */
package com.mob.crypto;
