package com.mob.crypto;

import java.io.OutputStream;

/**
 * An open container: a signing key pair, an encryption key pair, their certificates, and session
 * keys (clause 7.9). A session key's {@code algId} is one of the {@code SGD_SM4_} constants, and
 * any other gives SSF_NOTSUPPORTALG.
 *
 * @reconstructed all of this interface
 */
public interface IContainer extends AutoCloseable {
    /**
     * Closes the container, and destroys its session keys.
     *
     * @reconstructed after SKF_CloseContainer
     */
    void SSF_CloseContainer() throws ResultCodeException;

    /**
     * Returns 0 if it is empty, or 2 for SM2. SKF can also make 1, RSA, and 3, SM9.
     *
     * @reconstructed after SKF_GetContainerType
     */
    long SSF_GetContainerType() throws ResultCodeException;

    /**
     * Stores the certificate of the signing key, or else of the encryption key. Needs the user's
     * right.
     *
     * @throws ResultCodeException SSF_KEYNOTFOUNDERR, SSF_NOROOM, SSF_INDATALENERR
     * @reconstructed after SKF_ImportCertificate
     */
    void SSF_ImportCertificate(boolean signFlag, byte[] cert) throws ResultCodeException;

    /**
     * Returns the certificate of the signing key, or else of the encryption key.
     *
     * @throws ResultCodeException SSF_CERTNOTFOUNDERR
     * @reconstructed after SKF_ExportCertificate
     */
    byte[] SSF_ExportCertificate(boolean signFlag) throws ResultCodeException;

    /**
     * Makes a signing key pair in place of any other, and returns its public key. Needs the user's
     * right.
     *
     * @param algId {@code SGD_SM2_1} or {@code SGD_SM2}
     * @throws ResultCodeException SSF_NOTSUPPORTALG
     * @reconstructed after SKF_GenECCKeyPair
     */
    byte[] SSF_GenSM2KeyPair(long algId) throws ResultCodeException;

    /**
     * Imports the encryption key pair, from an SM2EnvelopedKey for the signing key. Needs the
     * user's right.
     *
     * @throws ResultCodeException SSF_KEYNOTFOUNDERR, SSF_PARSEERR, SSF_DECRYPTERR
     * @reconstructed after SKF_ImportECCKeyPair
     */
    void SSF_ImportSM2KeyPair(byte[] envelopedKey) throws ResultCodeException;

    /**
     * Returns the public signing key, or else the public encryption key.
     *
     * @throws ResultCodeException SSF_KEYNOTFOUNDERR; SSF_KEYINFOTYPEERR if it is not of SM2
     * @reconstructed after SKF_ExportPublicKey
     */
    byte[] SSF_ExportPublicKey(boolean signFlag) throws ResultCodeException;

    /**
     * Signs the 32 bytes that an {@link IDigest} with the public key gives. Needs the user's right.
     *
     * @throws ResultCodeException SSF_KEYNOTFOUNDERR, SSF_INDATALENERR
     * @reconstructed after SKF_ECCSignData
     */
    byte[] SSF_SM2SignData(byte[] digest) throws ResultCodeException;

    /**
     * Returns whether a signature of such a digest is valid.
     *
     * @throws ResultCodeException SSF_PARSEERR, SSF_INDATALENERR
     * @reconstructed after SKF_ECCVerify
     */
    boolean SSF_SM2Verify(byte[] pubKey, byte[] digest, byte[] signature)
            throws ResultCodeException;

    /**
     * Encrypts 1 to {@link ModInfos#maxSM2BufferSize} bytes to any public key.
     *
     * @throws ResultCodeException SSF_INDATALENERR, SSF_PARSEERR, SSF_ENCRYPTERR
     * @reconstructed after SKF_ExtECCEncrypt
     */
    byte[] SSF_ExtSM2Encrypt(byte[] pubKey, byte[] plain) throws ResultCodeException;

    /**
     * Decrypts with the encryption key. Needs the user's right.
     *
     * @throws ResultCodeException SSF_KEYNOTFOUNDERR, SSF_PARSEERR, SSF_DECRYPTERR
     * @reconstructed after SKF_ECCDecrypt
     */
    byte[] SSF_SM2Decrypt(byte[] cipher) throws ResultCodeException;

    /**
     * Makes a session key, and writes it out encrypted to {@code pubKey}.
     *
     * @throws ResultCodeException SSF_NOTSUPPORTALG, SSF_WRITEFILEERR
     * @reconstructed after SKF_ECCExportSessionKey
     */
    ISessionKey SSF_SM2ExportSessionKey(long algId, byte[] pubKey, OutputStream wrappedKey)
            throws ResultCodeException;

    /**
     * Unwraps a session key with the encryption key. Needs the user's right.
     *
     * @throws ResultCodeException SSF_KEYNOTFOUNDERR, SSF_PARSEERR, SSF_DECRYPTERR
     * @reconstructed after SKF_ImportSessionKey
     */
    ISessionKey SSF_ImportSessionKey(long algId, byte[] wrappedKey) throws ResultCodeException;

    /**
     * Starts a key exchange in place of any that is pending, and returns the ephemeral public key.
     * Needs the user's right. The exchange uses the encryption pair, or else the signing pair, and
     * an ID has 1 to 32 bytes.
     *
     * @throws ResultCodeException SSF_KEYNOTFOUNDERR
     * @reconstructed after SKF_GenerateAgreementDataWithECC
     */
    byte[] SSF_GenerateAgreementDataWithSM2(long algId, byte[] id) throws ResultCodeException;

    /**
     * Answers a key exchange, and writes the ephemeral public key for its sponsor. Needs the user's
     * right.
     *
     * @throws ResultCodeException SSF_KEYNOTFOUNDERR, SSF_COMPUTEERR, SSF_WRITEFILEERR
     * @reconstructed after SKF_GenerateAgreementDataAndKeyWithECC
     */
    ISessionKey SSF_GenerateAgreementDataAndKeyWithSM2(long algId, byte[] sponsorPubKey,
            byte[] sponsorTempPubKey, byte[] id, byte[] sponsorId, OutputStream tempPubKey)
            throws ResultCodeException;

    /**
     * Ends the pending exchange with the responder's keys and ID, even if it fails. Needs the
     * user's right.
     *
     * @throws ResultCodeException SSF_NOTINITIALIZEERR, SSF_COMPUTEERR
     * @reconstructed after SKF_GenerateKeyWithECC
     */
    ISessionKey SSF_GenerateKeyWithSM2(byte[] pubKey, byte[] tempPubKey, byte[] id)
            throws ResultCodeException;

    /**
     * Makes a session key of 16 given bytes.
     *
     * @throws ResultCodeException SSF_INDATALENERR, SSF_NOTSUPPORTALG
     * @reconstructed after SKF_SetSymmKey
     */
    ISessionKey SSF_SetSymmKey(byte[] key, long algId) throws ResultCodeException;

    /**
     * Returns a digest that has yet to be initialised.
     *
     * @reconstructed with no counterpart in SKF
     */
    IDigest SSF_CreateDigest() throws ResultCodeException;

    /** Closes the container, unless it is closed already. */
    @Override
    void close();
}
