package com.mob.crypto;

import static com.mob.crypto.ResultCodeException.SSF_INDATAERR;
import static com.mob.crypto.ResultCodeException.SSF_INVALIDPARAMERR;
import static com.mob.crypto.ResultCodeException.SSF_NOTINITIALIZEERR;

import java.util.Arrays;

/** A key runs one operation at a time, so one lock serves its cipher and its MACs. */
final class SessionKey extends Resource implements ISessionKey {
    private static final boolean ENCRYPT = false;
    private static final boolean DECRYPT = true;
    private static final long SGD_SM3_HMAC = 8;

    /** Taken before the tree's lock, and never inside it. */
    private final Object operation = new Object();
    /** The one MAC that has a handle. So the others hold nothing that needs closing. */
    private Tag running;
    private Resource runningHandle;

    SessionKey(Container container, long handle) {
        super(container, null, handle);
    }

    private static byte[] ivOf(BlockCipherParam param) throws ResultCodeException {
        byte[] iv = Args.given(param).iv;
        return iv != null ? iv : Args.EMPTY;
    }

    private void init(boolean decrypts, BlockCipherParam param) throws ResultCodeException {
        synchronized (operation) {
            try {
                Native.cipherInit(handle(), decrypts, ivOf(param), Args.unsigned(param.paddingType),
                        Args.unsigned(param.feedBitLen));
            } catch (ResultCodeException e) {
                throw e.renamed(SSF_INDATAERR, SSF_INVALIDPARAMERR);
            }
        }
    }

    private byte[] cipher(boolean decrypts, boolean last, byte[] data, int offset, int length)
            throws ResultCodeException {
        synchronized (operation) {
            long key = handle();
            Args.range(data, offset, length);
            byte[] out = new byte[Native.cipherSize(key, decrypts, last, length)];
            int written = -1;
            try {
                written = Native.cipher(key, decrypts, last, data, offset, length, out);
                return written == out.length ? out : Arrays.copyOf(out, written);
            } finally {
                if (written != out.length) {
                    Args.wipe(out);
                }
            }
        }
    }

    @Override
    public void SSF_EncryptInit(BlockCipherParam param) throws ResultCodeException {
        init(ENCRYPT, param);
    }

    @Override
    public byte[] SSF_Encrypt(byte[] data, int dataOffset, int dataLen) throws ResultCodeException {
        return cipher(ENCRYPT, true, data, dataOffset, dataLen);
    }

    @Override
    public byte[] SSF_EncryptUpdate(byte[] data, int dataOffset, int dataLen)
            throws ResultCodeException {
        return cipher(ENCRYPT, false, data, dataOffset, dataLen);
    }

    @Override
    public byte[] SSF_EncryptFinal() throws ResultCodeException {
        return SSF_Encrypt(Args.EMPTY, 0, 0);
    }

    @Override
    public void SSF_DecryptInit(BlockCipherParam param) throws ResultCodeException {
        init(DECRYPT, param);
    }

    @Override
    public byte[] SSF_Decrypt(byte[] data, int dataOffset, int dataLen) throws ResultCodeException {
        return cipher(DECRYPT, true, data, dataOffset, dataLen);
    }

    @Override
    public byte[] SSF_DecryptUpdate(byte[] data, int dataOffset, int dataLen)
            throws ResultCodeException {
        return cipher(DECRYPT, false, data, dataOffset, dataLen);
    }

    @Override
    public byte[] SSF_DecryptFinal() throws ResultCodeException {
        return SSF_Decrypt(Args.EMPTY, 0, 0);
    }

    @Override
    public IMac SSF_CreateMac() throws ResultCodeException {
        handle();
        return new Mac();
    }

    @Override
    public IHMAC SSF_CreateHMAC() throws ResultCodeException {
        handle();
        return new Hmac();
    }

    @Override
    public void SSF_DestroySessionKey() throws ResultCodeException {
        closeOnce();
    }

    private void stopRunning() {
        if (running != null) {
            runningHandle.close();
            running = null;
        }
    }

    /** What the two kinds of MAC share. */
    private class Tag {
        /** An HMAC has no IV. */
        final void start(byte[] iv) throws ResultCodeException {
            synchronized (operation) {
                synchronized (tree) {
                    long key = handle();
                    long mac = iv != null ? Native.macInit(key, iv) : Native.hmacInit(key);
                    stopRunning();
                    runningHandle = new Resource(SessionKey.this, null, mac);
                    running = this;
                }
            }
        }

        final void update(byte[] data, int offset, int length) throws ResultCodeException {
            synchronized (operation) {
                handle();
                Args.range(data, offset, length);
                Args.require(running == this, SSF_NOTINITIALIZEERR, "the MAC has not been started");
                Native.macUpdate(runningHandle.handle(), data, offset, length);
            }
        }

        final byte[] finish(byte[] data, int offset, int length) throws ResultCodeException {
            synchronized (operation) {
                update(data, offset, length);
                try {
                    return Native.macFinal(runningHandle.handle());
                } finally {
                    stopRunning();
                }
            }
        }
    }

    private final class Mac extends Tag implements IMac {
        @Override
        public void SSF_MacInit(BlockCipherParam param) throws ResultCodeException {
            handle();
            start(ivOf(param));
        }

        @Override
        public byte[] SSF_Mac(byte[] data, int dataOffset, int dataLen) throws ResultCodeException {
            return finish(data, dataOffset, dataLen);
        }

        @Override
        public void SSF_MacUpdate(byte[] data, int dataOffset, int dataLen)
                throws ResultCodeException {
            update(data, dataOffset, dataLen);
        }

        @Override
        public byte[] SSF_MacFinal() throws ResultCodeException {
            return finish(Args.EMPTY, 0, 0);
        }
    }

    private final class Hmac extends Tag implements IHMAC {
        @Override
        public void SSF_HMACInit(long algId) throws ResultCodeException {
            handle();
            Args.algorithm(algId, GMCryptoMod.SGD_SM3, SGD_SM3_HMAC);
            start(null);
        }

        @Override
        public byte[] SSF_HMAC(byte[] data, int dataOffset, int dataLen)
                throws ResultCodeException {
            return finish(data, dataOffset, dataLen);
        }

        @Override
        public void SSF_HMACUpdate(byte[] data, int dataOffset, int dataLen)
                throws ResultCodeException {
            update(data, dataOffset, dataLen);
        }

        @Override
        public void SSF_HMACUpdate(byte[] data, int dataLen) throws ResultCodeException {
            update(data, 0, dataLen);
        }

        @Override
        public byte[] SSF_HMACFinal() throws ResultCodeException {
            return finish(Args.EMPTY, 0, 0);
        }
    }
}
