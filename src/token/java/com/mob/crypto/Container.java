package com.mob.crypto;

import static com.mob.crypto.GMCryptoMod.*;
import static com.mob.crypto.ResultCodeException.SSF_DECRYPTERR;
import static com.mob.crypto.ResultCodeException.SSF_INDATAERR;
import static com.mob.crypto.ResultCodeException.SSF_NOTINITIALIZEERR;

import java.io.OutputStream;

final class Container extends Resource implements IContainer {
    private final Connection module;
    /** The pending key exchange, under the tree's lock. */
    private Resource agreement;

    Container(Connection module, Application application, String name, long handle) {
        super(application, name, handle);
        this.module = module;
    }

    /** For what needs no key of the container. */
    private long moduleHandle() throws ResultCodeException {
        handle();
        return module.handle();
    }

    private static int sm4(long algId) throws ResultCodeException {
        return Args.algorithm(
                algId, SGD_SM4_ECB, SGD_SM4_CBC, SGD_SM4_CFB, SGD_SM4_OFB, SGD_SM4_MAC);
    }

    /** A key is of no use if its peer cannot get the bytes. Writing holds no lock. */
    private static ISessionKey announce(SessionKey key, OutputStream stream, byte[] bytes)
            throws ResultCodeException {
        boolean written = false;
        try {
            Results.write(stream, bytes);
            written = true;
            return key;
        } finally {
            if (!written) {
                key.close();
            }
        }
    }

    @Override
    public void SSF_CloseContainer() throws ResultCodeException {
        closeOnce();
    }

    @Override
    public long SSF_GetContainerType() throws ResultCodeException {
        return Native.containerType(handle());
    }

    @Override
    public void SSF_ImportCertificate(boolean signFlag, byte[] cert) throws ResultCodeException {
        Native.importCertificate(handle(), signFlag, Args.given(cert));
    }

    @Override
    public byte[] SSF_ExportCertificate(boolean signFlag) throws ResultCodeException {
        return Native.exportCertificate(handle(), signFlag);
    }

    @Override
    public byte[] SSF_GenSM2KeyPair(long algId) throws ResultCodeException {
        long container = handle();
        Args.algorithm(algId, SGD_SM2_1, SGD_SM2);
        return Native.generateKeyPair(container);
    }

    @Override
    public void SSF_ImportSM2KeyPair(byte[] envelopedKey) throws ResultCodeException {
        try {
            Native.importKeyPair(handle(), Args.given(envelopedKey));
        } catch (ResultCodeException e) {
            // What the envelope decrypts to is not its public key's private key.
            throw e.renamed(SSF_INDATAERR, SSF_DECRYPTERR);
        }
    }

    @Override
    public byte[] SSF_ExportPublicKey(boolean signFlag) throws ResultCodeException {
        return Native.exportPublicKey(handle(), signFlag);
    }

    @Override
    public byte[] SSF_SM2SignData(byte[] digest) throws ResultCodeException {
        return Native.sign(handle(), Args.given(digest));
    }

    @Override
    public boolean SSF_SM2Verify(byte[] pubKey, byte[] digest, byte[] signature)
            throws ResultCodeException {
        return Native.verify(
                moduleHandle(), Args.given(pubKey), Args.given(digest), Args.given(signature));
    }

    @Override
    public byte[] SSF_ExtSM2Encrypt(byte[] pubKey, byte[] plain) throws ResultCodeException {
        return Native.encrypt(moduleHandle(), Args.given(pubKey), Args.given(plain));
    }

    @Override
    public byte[] SSF_SM2Decrypt(byte[] cipher) throws ResultCodeException {
        return Native.decrypt(handle(), Args.given(cipher));
    }

    @Override
    public ISessionKey SSF_SM2ExportSessionKey(long algId, byte[] pubKey, OutputStream wrappedKey)
            throws ResultCodeException {
        long[] made = new long[1];
        byte[] wrapped;
        SessionKey key;
        synchronized (tree) {
            long container = handle();
            Args.given(wrappedKey);
            wrapped = Native.exportSessionKey(container, sm4(algId), Args.given(pubKey), made);
            key = new SessionKey(this, made[0]);
        }
        return announce(key, wrappedKey, wrapped);
    }

    @Override
    public ISessionKey SSF_ImportSessionKey(long algId, byte[] wrappedKey)
            throws ResultCodeException {
        synchronized (tree) {
            return new SessionKey(
                    this, Native.importSessionKey(handle(), sm4(algId), Args.given(wrappedKey)));
        }
    }

    private void dropAgreement() {
        if (agreement != null) {
            agreement.close();
            agreement = null;
        }
    }

    @Override
    public byte[] SSF_GenerateAgreementDataWithSM2(long algId, byte[] id)
            throws ResultCodeException {
        synchronized (tree) {
            long[] made = new long[1];
            byte[] ephemeral = Native.initiate(handle(), sm4(algId), Args.given(id), made);
            dropAgreement();
            agreement = new Resource(this, null, made[0]);
            return ephemeral;
        }
    }

    @Override
    public ISessionKey SSF_GenerateAgreementDataAndKeyWithSM2(long algId, byte[] sponsorPubKey,
            byte[] sponsorTempPubKey, byte[] id, byte[] sponsorId, OutputStream tempPubKey)
            throws ResultCodeException {
        long[] made = new long[1];
        byte[] ephemeral;
        SessionKey key;
        synchronized (tree) {
            long container = handle();
            Args.given(tempPubKey);
            ephemeral = Native.respond(container, sm4(algId), Args.given(id),
                    Args.given(sponsorPubKey), Args.given(sponsorTempPubKey),
                    Args.given(sponsorId), made);
            key = new SessionKey(this, made[0]);
        }
        return announce(key, tempPubKey, ephemeral);
    }

    @Override
    public ISessionKey SSF_GenerateKeyWithSM2(byte[] pubKey, byte[] tempPubKey, byte[] id)
            throws ResultCodeException {
        synchronized (tree) {
            handle();
            Args.given(pubKey);
            Args.given(tempPubKey);
            Args.given(id);
            Args.require(agreement != null, SSF_NOTINITIALIZEERR, "no key exchange is pending");
            try {
                return new SessionKey(
                        this, Native.conclude(agreement.handle(), pubKey, tempPubKey, id));
            } finally {
                dropAgreement();
            }
        }
    }

    @Override
    public ISessionKey SSF_SetSymmKey(byte[] key, long algId) throws ResultCodeException {
        synchronized (tree) {
            return new SessionKey(this, Native.setKey(handle(), sm4(algId), Args.given(key)));
        }
    }

    @Override
    public IDigest SSF_CreateDigest() throws ResultCodeException {
        handle();
        return new Digest(this);
    }
}
