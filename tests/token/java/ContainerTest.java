import static com.mob.crypto.GMCryptoMod.*;
import static com.mob.crypto.ResultCodeException.*;
import static org.junit.Assert.*;

import com.mob.crypto.*;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import org.bouncycastle.asn1.DERBitString;
import org.junit.Before;
import org.junit.Test;

/** SM2, with Bouncy Castle on the other side. */
public class ContainerTest extends Fixture {
    private static final byte[] ALICE = utf8("爱丽丝");
    private static final byte[] BOB = utf8("Bob");

    private final Peer peer = new Peer();
    private IContainer container;

    @Before
    public void create() throws Exception {
        container = container();
    }

    /** Returns the public encryption key. */
    private byte[] giveBothPairs() throws Exception {
        Peer issued = new Peer();
        container.SSF_ImportSM2KeyPair(issued.envelope(container.SSF_GenSM2KeyPair(SGD_SM2_1)));
        return issued.publicKey;
    }

    private static void assertKey(byte[] expected, ISessionKey key) throws Exception {
        key.SSF_EncryptInit(new BlockCipherParam());
        assertArrayEquals(Peer.sm4(SGD_SM4_ECB, expected, null, KEY), key.SSF_Encrypt(KEY, 0, 16));
    }

    @Test
    public void anEmptyContainerHasNoKey() throws Exception {
        byte[] other = peer.publicKey;
        byte[] wrapped = Peer.encrypt(other, KEY);
        assertEquals(0, container.SSF_GetContainerType());
        fails(SSF_KEYNOTFOUNDERR, () -> container.SSF_ExportPublicKey(true));
        fails(SSF_KEYNOTFOUNDERR, () -> container.SSF_ImportCertificate(true, KEY));
        fails(SSF_KEYNOTFOUNDERR, () -> container.SSF_ImportSM2KeyPair(peer.envelope(other)));
        fails(SSF_KEYNOTFOUNDERR, () -> container.SSF_SM2SignData(new byte[32]));
        fails(SSF_KEYNOTFOUNDERR, () -> container.SSF_SM2Decrypt(wrapped));
        fails(SSF_KEYNOTFOUNDERR, () -> container.SSF_ImportSessionKey(SGD_SM4_ECB, wrapped));
        fails(SSF_KEYNOTFOUNDERR,
                () -> container.SSF_GenerateAgreementDataWithSM2(SGD_SM4_ECB, BOB));
        fails(SSF_KEYNOTFOUNDERR, () -> container.SSF_GenerateAgreementDataAndKeyWithSM2(
                SGD_SM4_ECB, other, other, BOB, ALICE, new ByteArrayOutputStream()));
        fails(SSF_NOTSUPPORTALG, () -> container.SSF_GenSM2KeyPair(SGD_SM2_3));
    }

    @Test
    public void certificatesComeBack() throws Exception {
        giveBothPairs();
        assertEquals(2, container.SSF_GetContainerType());
        container.SSF_ImportCertificate(true, noise(60000));
        fails(SSF_CERTNOTFOUNDERR, () -> container.SSF_ExportCertificate(false));
        container.SSF_ImportCertificate(false, noise(500));
        fails(SSF_INDATALENERR, () -> container.SSF_ImportCertificate(true, noise(70000)));
        assertArrayEquals(noise(60000), container.SSF_ExportCertificate(true));
        assertArrayEquals(noise(500), container.SSF_ExportCertificate(false));
    }

    @Test
    public void signaturesPassBothWays() throws Exception {
        byte[] publicKey = container.SSF_GenSM2KeyPair(SGD_SM2_1);
        assertArrayEquals(publicKey, container.SSF_ExportPublicKey(true));
        byte[] message = noise(70000);
        byte[] own = digest(container, publicKey, message);
        // Until r or s has a leading zero, which shortens the DER.
        for (boolean wasShort = false; !wasShort; ) {
            byte[] made = container.SSF_SM2SignData(own);
            wasShort = made.length < 70;
            assertTrue(!wasShort || Peer.verifies(publicKey, message, made));
            assertTrue(container.SSF_SM2Verify(publicKey, own, made));
        }

        IDigest digest = container.SSF_CreateDigest();
        digest.SSF_DigestInit(SGD_SM3, peer.publicKey, ALICE);
        byte[] e = digest.SSF_Digest(message, 0, message.length);
        byte[] signature = peer.sign(ALICE, message);
        assertTrue(container.SSF_SM2Verify(peer.publicKey, e, signature));
        assertTrue(container.SSF_SM2Verify(
                new DERBitString(peer.publicKey).getEncoded(), e, signature));
        assertFalse(container.SSF_SM2Verify(publicKey, e, signature));
        assertFalse(container.SSF_SM2Verify(flipped(peer.publicKey, 64), e, signature));
        assertFalse(container.SSF_SM2Verify(peer.publicKey, flipped(e, 0), signature));
        assertFalse(container.SSF_SM2Verify(peer.publicKey, e, flipped(signature, -1)));

        for (byte[] bad : new byte[][] {{}, flipped(peer.publicKey, 0), new byte[64], noise(68)}) {
            fails(SSF_PARSEERR, () -> container.SSF_SM2Verify(bad, e, signature));
            fails(SSF_PARSEERR, () -> container.SSF_SM2Verify(peer.publicKey, e, bad));
        }
        fails(SSF_INDATALENERR, () -> container.SSF_SM2Verify(peer.publicKey, KEY, signature));
        fails(SSF_INDATALENERR, () -> container.SSF_SM2SignData(KEY));
    }

    @Test
    public void envelopesOfEveryProducerOpen() throws Exception {
        byte[] signing = container.SSF_GenSM2KeyPair(SGD_SM2_1);
        for (String oid : new String[] {"1.2.156.10197.1.104", "1.2.156.10197.1.104.1"}) {
            for (int fieldLength = 32; fieldLength <= 64; fieldLength += 32) {
                Peer issued = new Peer();
                container.SSF_ImportSM2KeyPair(issued.envelope(signing, oid, fieldLength));
                assertArrayEquals(issued.publicKey, container.SSF_ExportPublicKey(false));
            }
        }
        byte[] envelope = peer.envelope(signing);
        fails(SSF_DECRYPTERR, () -> container.SSF_ImportSM2KeyPair(peer.envelope(peer.publicKey)));
        fails(SSF_DECRYPTERR, () -> container.SSF_ImportSM2KeyPair(flipped(envelope, -1)));
        for (int length = 0; length < envelope.length; length++) {
            byte[] start = Arrays.copyOf(envelope, length);
            fails(SSF_PARSEERR, () -> container.SSF_ImportSM2KeyPair(start));
        }
    }

    @Test
    public void ciphertextsPassBothWays() throws Exception {
        byte[] publicKey = giveBothPairs();
        int longest = (int) module.SSF_GetModInfo().maxSM2BufferSize;
        for (int length : new int[] {1, 32, 4096, longest}) {
            byte[] message = noise(length);
            assertArrayEquals(message, container.SSF_SM2Decrypt(Peer.encrypt(publicKey, message)));
            assertArrayEquals(
                    message, peer.decrypt(container.SSF_ExtSM2Encrypt(peer.publicKey, message)));
        }
        fails(SSF_INDATALENERR, () -> container.SSF_ExtSM2Encrypt(publicKey, new byte[0]));
        fails(SSF_INDATALENERR, () -> container.SSF_ExtSM2Encrypt(publicKey, new byte[65536]));
        fails(SSF_ENCRYPTERR, () -> container.SSF_ExtSM2Encrypt(flipped(publicKey, 64), KEY));

        byte[] ciphertext = Peer.encrypt(publicKey, KEY);
        fails(SSF_DECRYPTERR, () -> container.SSF_SM2Decrypt(flipped(ciphertext, -1)));
        fails(SSF_DECRYPTERR, () -> container.SSF_SM2Decrypt(flipped(ciphertext, 20)));
        for (int length = 0; length < ciphertext.length; length++) {
            byte[] start = Arrays.copyOf(ciphertext, length);
            fails(SSF_PARSEERR, () -> container.SSF_SM2Decrypt(start));
        }
    }

    @Test
    public void sessionKeysPassBothWays() throws Exception {
        byte[] publicKey = giveBothPairs();
        ByteArrayOutputStream wrapped = new ByteArrayOutputStream();
        ISessionKey made = container.SSF_SM2ExportSessionKey(SGD_SM4_ECB, peer.publicKey, wrapped);
        assertKey(peer.decrypt(wrapped.toByteArray()), made);
        assertKey(KEY, container.SSF_ImportSessionKey(SGD_SM4_ECB, Peer.encrypt(publicKey, KEY)));

        fails(SSF_DECRYPTERR,
                () -> container.SSF_ImportSessionKey(SGD_SM4_ECB, wrapped.toByteArray()));
        fails(SSF_NOTSUPPORTALG,
                () -> container.SSF_SM2ExportSessionKey(0x101, peer.publicKey, wrapped));
        fails(SSF_NOTSUPPORTALG, () -> container.SSF_SetSymmKey(KEY, SGD_SM3));
        fails(SSF_INDATALENERR, () -> container.SSF_SetSymmKey(new byte[32], SGD_SM4_ECB));
    }

    @Test
    public void keysThatNobodyCanUseAreDestroyed() throws Exception {
        for (int i = 0; i < 1024; i++) {
            container.SSF_SetSymmKey(KEY, SGD_SM4_ECB);
        }
        fails(SSF_NOROOM, () -> container.SSF_SetSymmKey(KEY, SGD_SM4_ECB));
        container.close();
        container = application("b").SSF_CreateContainer("c");
        for (int i = 0; i < 1023; i++) {
            container.SSF_SetSymmKey(KEY, SGD_SM4_ECB);
        }
        fails(SSF_WRITEFILEERR,
                () -> container.SSF_SM2ExportSessionKey(SGD_SM4_ECB, peer.publicKey, FULL_DISK));
        assertKey(KEY, container.SSF_SetSymmKey(KEY, SGD_SM4_ECB));
    }

    @Test
    public void keyExchangeAgreesInBothRoles() throws Exception {
        byte[] own = giveBothPairs();
        Peer temporary = new Peer();
        byte[] theirs = peer.publicKey;
        byte[] ephemeral = container.SSF_GenerateAgreementDataWithSM2(SGD_SM4_ECB, ALICE);
        assertKey(peer.agree(false, temporary, BOB, own, ephemeral, ALICE),
                container.SSF_GenerateKeyWithSM2(theirs, temporary.publicKey, BOB));
        fails(SSF_NOTINITIALIZEERR,
                () -> container.SSF_GenerateKeyWithSM2(theirs, temporary.publicKey, BOB));

        ByteArrayOutputStream answer = new ByteArrayOutputStream();
        ISessionKey key = container.SSF_GenerateAgreementDataAndKeyWithSM2(
                SGD_SM4_ECB, theirs, temporary.publicKey, ALICE, BOB, answer);
        assertKey(peer.agree(true, temporary, BOB, own, answer.toByteArray(), ALICE), key);

        byte[] offCurve = flipped(theirs, 64);
        container.SSF_GenerateAgreementDataWithSM2(SGD_SM4_ECB, ALICE);
        fails(SSF_COMPUTEERR, () -> container.SSF_GenerateKeyWithSM2(theirs, offCurve, BOB));
        fails(SSF_COMPUTEERR, () -> container.SSF_GenerateAgreementDataAndKeyWithSM2(
                SGD_SM4_ECB, theirs, offCurve, ALICE, BOB, answer));
    }
}
