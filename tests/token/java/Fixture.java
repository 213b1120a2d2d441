import static com.mob.crypto.GMCryptoMod.*;
import static org.junit.Assert.*;

import com.mob.crypto.*;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.After;
import org.junit.Before;
import org.junit.Rule;
import org.junit.function.ThrowingRunnable;
import org.junit.rules.TestName;
import org.junit.rules.Timeout;

/** Gives each test a token of its own in the factory phase, and a connection to it. */
public abstract class Fixture {
    static final byte[] FACTORY_KEY = utf8("1234567812345678");
    static final byte[] KEY = noise(16);
    static final String ADMIN_PIN = "admin secret";
    static final String USER_PIN = "用户口令";

    static final OutputStream FULL_DISK = new OutputStream() {
        @Override
        public void write(int b) throws IOException {
            throw new IOException("no space");
        }
    };

    @Rule public final TestName test = new TestName();
    @Rule public final Timeout timeout = Timeout.seconds(120);

    final GMCryptoMod api = new GMCryptoMod();
    String name;
    IModule module;

    @Before
    public void connect() throws Exception {
        name = test.getMethodName();
        smx("token", "init", name);
        module = api.SSF_ConnectMod(name);
    }

    @After
    public void disconnect() {
        module.close();
    }

    static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    static byte[] noise(int length) {
        byte[] bytes = new byte[length];
        new Random(length).nextBytes(bytes);
        return bytes;
    }

    static byte[] flipped(byte[] bytes, int index) {
        byte[] changed = bytes.clone();
        changed[index < 0 ? bytes.length + index : index] ^= 1;
        return changed;
    }

    static String repeat(String text, int count) {
        return new String(new char[count]).replace("\0", text);
    }

    static File fileOf(String token) {
        return new File(System.getenv("SMX_TOKEN_DIR"), token + ".token");
    }

    /** Runs the command, which reaches tokens through SKF, and returns its output. */
    static byte[] smx(byte[] input, String... words) throws Exception {
        List<String> line = new ArrayList<>(Arrays.asList(words));
        line.add(0, System.getProperty("smx"));
        Process process = new ProcessBuilder(line).start();
        try (OutputStream stdin = process.getOutputStream()) {
            stdin.write(input);
        }
        byte[] output = drain(process.getInputStream());
        String messages = new String(drain(process.getErrorStream()), StandardCharsets.UTF_8);
        assertEquals(messages, 0, process.waitFor());
        return output;
    }

    static byte[] smx(String... words) throws Exception {
        return smx(new byte[0], words);
    }

    private static byte[] drain(InputStream stream) throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        for (int next = stream.read(); next >= 0; next = stream.read()) {
            all.write(next);
        }
        return all.toByteArray();
    }

    static ResultCodeException fails(int resultCode, ThrowingRunnable call) {
        ResultCodeException e = assertThrows(ResultCodeException.class, call);
        assertEquals(e.getMessage(), Integer.toHexString(resultCode),
                Integer.toHexString(e.getResultCode()));
        return e;
    }

    static byte[] challenge(IModule module) throws ResultCodeException {
        return Arrays.copyOf(module.SSF_GenRandom(8), 16);
    }

    static void authenticate(IModule module, byte[] key) throws Exception {
        module.SSF_ModAuth(Peer.sm4(SGD_SM4_ECB, key, null, challenge(module)));
    }

    static BlockCipherParam param(byte[] iv, long paddingType) {
        BlockCipherParam param = new BlockCipherParam();
        param.iv = iv;
        param.paddingType = paddingType;
        return param;
    }

    /** With 3 tries for the user and 20 for the administrator, and the user logged in. */
    IApplication application(String appName) throws Exception {
        authenticate(module, FACTORY_KEY);
        IApplication application = module.SSF_CreateApplication(
                appName, ADMIN_PIN, 20, USER_PIN, 3, SECURE_USER_ACCOUNT);
        application.SSF_VerifyPIN(USER_TYPE, USER_PIN);
        return application;
    }

    IContainer container() throws Exception {
        return application("app").SSF_CreateContainer("con");
    }

    static byte[] digest(IContainer container, byte[] publicKey, byte[] message)
            throws ResultCodeException {
        IDigest digest = container.SSF_CreateDigest();
        digest.SSF_DigestInit(SGD_SM3, publicKey, null);
        return digest.SSF_Digest(message, 0, message.length);
    }

    static void assertSigns(IContainer container, byte[] publicKey) throws Exception {
        byte[] message = noise(100);
        byte[] signature = container.SSF_SM2SignData(digest(container, publicKey, message));
        assertTrue(Peer.verifies(publicKey, message, signature));
    }
}
