package com.mob.crypto;

import static com.mob.crypto.ResultCodeException.SSF_NOTINITIALIZEERR;

final class Digest implements IDigest {
    private static final byte[] DEFAULT_ID = "1234567812345678".getBytes(Args.UTF_8);

    private final Container container;
    /** The engine's context, or null outside a digest. */
    private byte[] state;

    Digest(Container container) {
        this.container = container;
    }

    private byte[] state() throws ResultCodeException {
        Args.require(state != null, SSF_NOTINITIALIZEERR, "the digest has not been started");
        return state;
    }

    private void end() {
        if (state != null) {
            Args.wipe(state);
            state = null;
        }
    }

    @Override
    public synchronized void SSF_DigestInit(long algId, byte[] pubKey, byte[] id)
            throws ResultCodeException {
        container.handle();
        end();
        Args.algorithm(algId, GMCryptoMod.SGD_SM3);
        state = Native.digestInit(pubKey, id == null || id.length == 0 ? DEFAULT_ID : id);
    }

    @Override
    public synchronized byte[] SSF_Digest(byte[] data, int dataOffset, int dataLen)
            throws ResultCodeException {
        SSF_DigestUpdate(data, dataOffset, dataLen);
        return SSF_DigestFinal();
    }

    @Override
    public synchronized void SSF_DigestUpdate(byte[] data, int dataOffset, int dataLen)
            throws ResultCodeException {
        container.handle();
        Args.range(data, dataOffset, dataLen);
        Native.digestUpdate(state(), data, dataOffset, dataLen);
    }

    @Override
    public synchronized byte[] SSF_DigestFinal() throws ResultCodeException {
        container.handle();
        byte[] digest = Native.digestFinal(state());
        end();
        return digest;
    }
}
