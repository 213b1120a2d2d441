import static com.mob.crypto.GMCryptoMod.*;

import java.math.BigInteger;
import java.security.SecureRandom;
import java.util.Arrays;
import org.bouncycastle.asn1.*;
import org.bouncycastle.asn1.gm.GMNamedCurves;
import org.bouncycastle.crypto.*;
import org.bouncycastle.crypto.agreement.SM2KeyExchange;
import org.bouncycastle.crypto.engines.SM2Engine;
import org.bouncycastle.crypto.engines.SM4Engine;
import org.bouncycastle.crypto.modes.*;
import org.bouncycastle.crypto.params.*;
import org.bouncycastle.crypto.signers.SM2Signer;
import org.bouncycastle.util.BigIntegers;

/** The other side, in Bouncy Castle: an SM2 key pair, and SM4. */
final class Peer {
    private static final ECDomainParameters CURVE =
            new ECDomainParameters(GMNamedCurves.getByName("sm2p256v1"));
    private static final SecureRandom RANDOM = new SecureRandom();

    private final BigInteger d = new BigInteger(255, RANDOM).add(BigInteger.ONE);
    private final ECPrivateKeyParameters key = new ECPrivateKeyParameters(d, CURVE);
    final byte[] publicKey = CURVE.getG().multiply(d).getEncoded(false);

    private static ECPublicKeyParameters parse(byte[] publicKey) {
        return new ECPublicKeyParameters(CURVE.getCurve().decodePoint(publicKey), CURVE);
    }

    /** Encrypts without padding. */
    static byte[] sm4(long algId, byte[] key, byte[] iv, byte[] data) throws Exception {
        BlockCipher mode = algId == SGD_SM4_CBC ? new CBCBlockCipher(new SM4Engine())
                : algId == SGD_SM4_CFB ? new CFBBlockCipher(new SM4Engine(), 128)
                : algId == SGD_SM4_OFB ? new OFBBlockCipher(new SM4Engine(), 128) : new SM4Engine();
        BufferedBlockCipher cipher = new BufferedBlockCipher(mode);
        KeyParameter secret = new KeyParameter(key);
        cipher.init(true, algId == SGD_SM4_ECB ? secret : new ParametersWithIV(secret, iv));
        byte[] out = new byte[data.length];
        cipher.doFinal(out, cipher.processBytes(data, 0, data.length, out, 0));
        return out;
    }

    byte[] sign(byte[] id, byte[] message) throws CryptoException {
        SM2Signer signer = new SM2Signer();
        signer.init(true, new ParametersWithID(new ParametersWithRandom(key, RANDOM), id));
        signer.update(message, 0, message.length);
        return signer.generateSignature();
    }

    static boolean verifies(byte[] publicKey, byte[] message, byte[] signature) {
        SM2Signer signer = new SM2Signer();
        signer.init(false, parse(publicKey));
        signer.update(message, 0, message.length);
        return signer.verifySignature(signature);
    }

    private static ASN1Integer number(byte[] bytes, int at) {
        return new ASN1Integer(BigIntegers.fromUnsignedByteArray(bytes, at, 32));
    }

    /** An SM2Cipher of GB/T 35276. */
    static byte[] encrypt(byte[] publicKey, byte[] message) throws Exception {
        SM2Engine engine = new SM2Engine(SM2Engine.Mode.C1C3C2);
        engine.init(true, new ParametersWithRandom(parse(publicKey), RANDOM));
        byte[] raw = engine.processBlock(message, 0, message.length);
        return new DERSequence(new ASN1Encodable[] {number(raw, 1), number(raw, 33),
            new DEROctetString(Arrays.copyOfRange(raw, 65, 97)),
            new DEROctetString(Arrays.copyOfRange(raw, 97, raw.length))}).getEncoded();
    }

    byte[] decrypt(byte[] der) throws InvalidCipherTextException {
        ASN1Sequence fields = ASN1Sequence.getInstance(der);
        byte[] raw = org.bouncycastle.util.Arrays.concatenate(
                CURVE.getCurve().createPoint(((ASN1Integer) fields.getObjectAt(0)).getValue(),
                        ((ASN1Integer) fields.getObjectAt(1)).getValue()).getEncoded(false),
                ((ASN1OctetString) fields.getObjectAt(2)).getOctets(),
                ((ASN1OctetString) fields.getObjectAt(3)).getOctets());
        SM2Engine engine = new SM2Engine(SM2Engine.Mode.C1C3C2);
        engine.init(false, key);
        return engine.processBlock(raw, 0, raw.length);
    }

    /** This pair as an SM2EnvelopedKey, with d in a field of 32 or 64 bytes. */
    byte[] envelope(byte[] recipient, String oid, int fieldLength) throws Exception {
        byte[] sm4Key = new byte[16];
        RANDOM.nextBytes(sm4Key);
        byte[] field = BigIntegers.asUnsignedByteArray(fieldLength, d);
        return new DERSequence(new ASN1Encodable[] {
            new DERSequence(new ASN1ObjectIdentifier(oid)),
            ASN1Sequence.getInstance(encrypt(recipient, sm4Key)), new DERBitString(publicKey),
            new DERBitString(sm4(SGD_SM4_ECB, sm4Key, null, field))}).getEncoded();
    }

    byte[] envelope(byte[] recipient) throws Exception {
        return envelope(recipient, "1.2.156.10197.1.104.1", 32);
    }

    byte[] agree(boolean initiates, Peer ephemeral, byte[] id, byte[] otherKey,
            byte[] otherEphemeral, byte[] otherId) {
        SM2KeyExchange exchange = new SM2KeyExchange();
        exchange.init(new ParametersWithID(
                new SM2KeyExchangePrivateParameters(initiates, key, ephemeral.key), id));
        return exchange.calculateKey(128, new ParametersWithID(
                new SM2KeyExchangePublicParameters(parse(otherKey), parse(otherEphemeral)),
                otherId));
    }
}
