import static com.mob.crypto.GMCryptoMod.*;
import static com.mob.crypto.ResultCodeException.*;
import static org.junit.Assert.*;

import com.mob.crypto.*;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.Random;
import org.bouncycastle.crypto.digests.SM3Digest;
import org.bouncycastle.crypto.macs.HMac;
import org.bouncycastle.crypto.params.KeyParameter;
import org.junit.Before;
import org.junit.Test;

/** Ciphers, MACs and digests against Bouncy Castle, around the sizes at which data is split. */
public class StreamTest extends Fixture {
    private static final byte[] IV = Arrays.copyOf(noise(17), 16);
    private static final int[] LENGTHS = {0, 1, 16, 47, 32767, 32768, 32769, 65536, 100003};

    private final Random random = new Random(1);
    private IContainer container;

    private interface Update {
        void accept(int offset, int length) throws Exception;
    }

    @Before
    public void create() throws Exception {
        container = container();
    }

    private void inPieces(int length, Update update) throws Exception {
        for (int at = 0, next; at < length; at += next) {
            next = Math.min(length - at, random.nextInt(random.nextBoolean() ? 20 : 70000));
            update.accept(at, next);
        }
    }

    private static byte[] padded(byte[] data) {
        byte[] out = Arrays.copyOf(data, data.length / 16 * 16 + 16);
        Arrays.fill(out, data.length, out.length, (byte) (out.length - data.length));
        return out;
    }

    private void checkCipher(ISessionKey key, BlockCipherParam param, byte[] plain, byte[] cipher)
            throws Exception {
        byte[] shifted = new byte[plain.length + 5];
        System.arraycopy(plain, 0, shifted, 3, plain.length);
        key.SSF_EncryptInit(param);
        assertArrayEquals(cipher, key.SSF_Encrypt(shifted, 3, plain.length));
        key.SSF_DecryptInit(param);
        assertArrayEquals(plain, key.SSF_Decrypt(cipher, 0, cipher.length));

        ByteArrayOutputStream out = new ByteArrayOutputStream();
        key.SSF_EncryptInit(param);
        inPieces(plain.length, (at, length) -> out.write(key.SSF_EncryptUpdate(plain, at, length)));
        out.write(key.SSF_EncryptFinal());
        assertArrayEquals(cipher, out.toByteArray());
        out.reset();
        key.SSF_DecryptInit(param);
        inPieces(cipher.length, (at, count) -> out.write(key.SSF_DecryptUpdate(cipher, at, count)));
        out.write(key.SSF_DecryptFinal());
        assertArrayEquals(plain, out.toByteArray());
    }

    @Test
    public void everyModeAndSplit() throws Exception {
        for (long mode : new long[] {SGD_SM4_ECB, SGD_SM4_CBC, SGD_SM4_CFB, SGD_SM4_OFB}) {
            try (ISessionKey key = container.SSF_SetSymmKey(KEY, mode)) {
                for (int length : LENGTHS) {
                    byte[] plain = noise(length);
                    if (mode <= SGD_SM4_CBC) {
                        byte[] cipher = Peer.sm4(mode, KEY, IV, padded(plain));
                        checkCipher(key, param(IV, 1), plain, cipher);
                    }
                    if (mode > SGD_SM4_CBC || length % 16 == 0) {
                        checkCipher(key, param(IV, 0), plain, Peer.sm4(mode, KEY, IV, plain));
                    }
                }
            }
        }
    }

    @Test
    public void ciphersRefuseMisuse() throws Exception {
        ISessionKey key = container.SSF_SetSymmKey(KEY, SGD_SM4_CBC);
        byte[] data = noise(32);
        fails(SSF_NOTINITIALIZEERR, () -> key.SSF_Encrypt(data, 0, 16));
        fails(SSF_NOTINITIALIZEERR, () -> key.SSF_DecryptUpdate(data, 0, 16));
        BlockCipherParam[] refused = {param(null, 0), param(noise(99), 0), param(IV, 2)};
        for (BlockCipherParam bad : refused) {
            fails(SSF_INVALIDPARAMERR, () -> key.SSF_EncryptInit(bad));
        }
        key.SSF_EncryptInit(param(IV, 0));
        fails(SSF_NOTINITIALIZEERR, key::SSF_DecryptFinal);
        int most = Integer.MAX_VALUE;
        for (int[] range : new int[][] {{0, 33}, {33, 0}, {17, 16}, {1, most}, {most, most}}) {
            fails(SSF_INVALIDPARAMERR, () -> key.SSF_EncryptUpdate(data, range[0], range[1]));
        }
        fails(SSF_INDATALENERR, () -> key.SSF_Encrypt(data, 0, 17));
        assertEquals(0, key.SSF_EncryptUpdate(data, 0, 15).length);
        fails(SSF_INDATALENERR, key::SSF_EncryptFinal);

        key.SSF_DecryptInit(param(IV, 1));
        fails(SSF_INDATALENERR, () -> key.SSF_Decrypt(data, 0, 17));
        byte[] unpadded = Peer.sm4(SGD_SM4_CBC, KEY, IV, new byte[32]);
        fails(SSF_DECRYPTPADERR, () -> key.SSF_Decrypt(unpadded, 0, 32));
        fails(SSF_NOTINITIALIZEERR, key::SSF_DecryptFinal);

        BlockCipherParam oddBits = param(IV, 0);
        oddBits.feedBitLen = 7;
        fails(SSF_INVALIDPARAMERR,
                () -> container.SSF_SetSymmKey(KEY, SGD_SM4_CFB).SSF_EncryptInit(oddBits));
        fails(SSF_NOTSUPPORTALG,
                () -> container.SSF_SetSymmKey(KEY, SGD_SM4_MAC).SSF_EncryptInit(param(IV, 0)));
    }

    @Test
    public void theMacIsTheLastBlockOfCbc() throws Exception {
        ISessionKey key = container.SSF_SetSymmKey(KEY, SGD_SM4_MAC);
        IMac mac = key.SSF_CreateMac();
        for (int length : new int[] {16, 32768, 100000}) {
            byte[] data = noise(length);
            byte[] chain = Peer.sm4(SGD_SM4_CBC, KEY, IV, data);
            byte[] expected = Arrays.copyOfRange(chain, length - 16, length);
            fails(SSF_NOTINITIALIZEERR, () -> mac.SSF_MacUpdate(data, 0, 16));
            mac.SSF_MacInit(param(IV, 0));
            assertArrayEquals(expected, mac.SSF_Mac(data, 0, length));
            fails(SSF_NOTINITIALIZEERR, mac::SSF_MacFinal);
            mac.SSF_MacInit(param(IV, 0));
            inPieces(length, (at, count) -> mac.SSF_MacUpdate(data, at, count));
            assertArrayEquals(expected, mac.SSF_MacFinal());
        }
        mac.SSF_MacInit(new BlockCipherParam());
        fails(SSF_INDATALENERR, () -> mac.SSF_Mac(KEY, 0, 15));
        mac.SSF_MacInit(new BlockCipherParam());
        key.SSF_CreateHMAC().SSF_HMACInit(SGD_SM3);
        fails(SSF_NOTINITIALIZEERR, () -> mac.SSF_Mac(KEY, 0, 16));
    }

    @Test
    public void hmacsAndDigests() throws Exception {
        IHMAC hmac = container.SSF_SetSymmKey(KEY, SGD_SM4_ECB).SSF_CreateHMAC();
        IDigest digest = container.SSF_CreateDigest();
        for (int length : LENGTHS) {
            byte[] data = noise(length);
            byte[] expected = new byte[32];
            HMac theirs = new HMac(new SM3Digest());
            theirs.init(new KeyParameter(KEY));
            theirs.update(data, 0, length);
            theirs.doFinal(expected, 0);
            fails(SSF_NOTINITIALIZEERR, hmac::SSF_HMACFinal);
            hmac.SSF_HMACInit(SGD_SM3);
            assertArrayEquals(expected, hmac.SSF_HMAC(data, 0, length));
            hmac.SSF_HMACInit(8);
            hmac.SSF_HMACUpdate(data, length / 2);
            hmac.SSF_HMACUpdate(data, length / 2, length - length / 2);
            assertArrayEquals(expected, hmac.SSF_HMACFinal());

            SM3Digest hash = new SM3Digest();
            hash.update(data, 0, length);
            hash.doFinal(expected, 0);
            fails(SSF_NOTINITIALIZEERR, () -> digest.SSF_DigestUpdate(data, 0, length));
            digest.SSF_DigestInit(SGD_SM3, null, KEY);
            inPieces(length, (at, count) -> digest.SSF_DigestUpdate(data, at, count));
            assertArrayEquals(expected, digest.SSF_DigestFinal());
        }
        byte[] publicKey = new Peer().publicKey;
        digest.SSF_DigestInit(SGD_SM3, publicKey, new byte[0]);
        assertArrayEquals(digest(container, publicKey, KEY), digest.SSF_Digest(KEY, 0, 16));
        fails(SSF_NOTSUPPORTALG, () -> hmac.SSF_HMACInit(4));
        fails(SSF_NOTSUPPORTALG, () -> digest.SSF_DigestInit(4, null, null));
        fails(SSF_PARSEERR, () -> digest.SSF_DigestInit(SGD_SM3, KEY, null));
        fails(SSF_INDATAERR, () -> digest.SSF_DigestInit(SGD_SM3, flipped(publicKey, 64), null));
        fails(SSF_INDATALENERR, () -> digest.SSF_DigestInit(SGD_SM3, publicKey, new byte[8192]));
    }

    /** More than there are native handles. */
    @Test
    public void abandonedMacsAndDigestsHoldNothing() throws Exception {
        ISessionKey key = container.SSF_SetSymmKey(KEY, SGD_SM4_ECB);
        for (int i = 0; i < 270000; i++) {
            key.SSF_CreateMac().SSF_MacInit(new BlockCipherParam());
            container.SSF_CreateDigest().SSF_DigestInit(SGD_SM3, null, null);
        }
        IMac mac = key.SSF_CreateMac();
        mac.SSF_MacInit(new BlockCipherParam());
        assertArrayEquals(Peer.sm4(SGD_SM4_ECB, KEY, null, IV), mac.SSF_Mac(IV, 0, 16));
    }
}
