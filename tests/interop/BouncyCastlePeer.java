import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;
import javax.crypto.Cipher;
import org.bouncycastle.crypto.CipherParameters;
import org.bouncycastle.crypto.engines.SM2Engine;
import org.bouncycastle.crypto.params.ParametersWithRandom;
import org.bouncycastle.crypto.signers.PlainDSAEncoding;
import org.bouncycastle.crypto.signers.SM2Signer;
import org.bouncycastle.crypto.util.PrivateKeyFactory;
import org.bouncycastle.crypto.util.PublicKeyFactory;
import org.bouncycastle.jcajce.spec.SM2ParameterSpec;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.util.encoders.Hex;

/** Answers the requests that test_peers.py describes, with Bouncy Castle. */
public final class BouncyCastlePeer {
    private static final Provider PROVIDER = new BouncyCastleProvider();

    private final String variant;
    private final byte[] key;
    private final byte[] data;
    private final byte[] signature;

    private BouncyCastlePeer(String[] request) {
        variant = request[1];
        key = Hex.decode(request[2]);
        data = Hex.decode(request[3]);
        signature = Hex.decode(request[4]);
    }

    public static void main(String[] arguments) throws Exception {
        BufferedReader in =
            new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line = in.readLine(); line != null; line = in.readLine()) {
            String[] request = line.split(" ", -1);
            System.out.println(new BouncyCastlePeer(request).answer(request[0]));
        }
    }

    private String answer(String operation) throws Exception {
        switch (operation) {
        case "keygen":
            KeyPairGenerator generator = KeyPairGenerator.getInstance("EC", PROVIDER);
            generator.initialize(new ECGenParameterSpec("sm2p256v1"));
            KeyPair pair = generator.generateKeyPair();
            return Hex.toHexString(pair.getPrivate().getEncoded()) + " "
                + Hex.toHexString(pair.getPublic().getEncoded());
        case "sign":
            return Hex.toHexString(sign());
        case "verify":
            return verify() ? "01" : "00";
        case "encrypt":
        case "decrypt":
            return Hex.toHexString(cipher(operation.equals("encrypt")));
        default:
            throw new IllegalArgumentException(operation);
        }
    }

    private PrivateKey privateKey() throws GeneralSecurityException {
        return KeyFactory.getInstance("EC", PROVIDER).generatePrivate(new PKCS8EncodedKeySpec(key));
    }

    private PublicKey publicKey() throws GeneralSecurityException {
        return KeyFactory.getInstance("EC", PROVIDER).generatePublic(new X509EncodedKeySpec(key));
    }

    private Signature derSigner() throws GeneralSecurityException {
        Signature signer = Signature.getInstance("SM3withSM2", PROVIDER);
        if (variant.startsWith("id=")) {
            byte[] id = variant.substring(3).getBytes(StandardCharsets.UTF_8);
            signer.setParameter(new SM2ParameterSpec(id));
        }
        return signer;
    }

    private SM2Signer rawSigner(boolean signs, CipherParameters parameters) {
        SM2Signer signer = new SM2Signer(PlainDSAEncoding.INSTANCE);
        signer.init(signs, parameters);
        signer.update(data, 0, data.length);
        return signer;
    }

    private byte[] sign() throws Exception {
        if (variant.equals("raw")) {
            return rawSigner(true, PrivateKeyFactory.createKey(key)).generateSignature();
        }
        Signature signer = derSigner();
        signer.initSign(privateKey());
        signer.update(data);
        return signer.sign();
    }

    private boolean verify() throws Exception {
        if (variant.equals("raw")) {
            return rawSigner(false, PublicKeyFactory.createKey(key)).verifySignature(signature);
        }
        Signature signer = derSigner();
        signer.initVerify(publicKey());
        signer.update(data);
        return signer.verify(signature);
    }

    private byte[] cipher(boolean encrypts) throws Exception {
        if (variant.equals("default")) {
            Cipher cipher = Cipher.getInstance("SM2", PROVIDER);
            cipher.init(encrypts ? Cipher.ENCRYPT_MODE : Cipher.DECRYPT_MODE,
                        encrypts ? publicKey() : privateKey());
            return cipher.doFinal(data);
        }
        SM2Engine engine =
            variant.equals("c1c3c2") ? new SM2Engine(SM2Engine.Mode.C1C3C2) : new SM2Engine();
        engine.init(encrypts, encrypts
            ? new ParametersWithRandom(PublicKeyFactory.createKey(key), new SecureRandom())
            : PrivateKeyFactory.createKey(key));
        return engine.processBlock(data, 0, data.length);
    }
}
