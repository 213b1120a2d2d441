import static com.mob.crypto.GMCryptoMod.*;
import static com.mob.crypto.ResultCodeException.*;
import static org.junit.Assert.*;

import com.mob.crypto.*;
import java.io.RandomAccessFile;
import java.util.Arrays;
import java.util.Collections;
import org.bouncycastle.util.encoders.Hex;
import org.junit.Test;

public class ModuleTest extends Fixture {
    private void changeKey(byte[] old, byte[] plain, int spoil) throws Exception {
        byte[] keyCipher = Peer.sm4(SGD_SM4_ECB, old, null, plain);
        byte[] padded = Arrays.copyOf(keyCipher, keyCipher.length + 16);
        padded[keyCipher.length] = (byte) 0x80;
        byte[] chain = Peer.sm4(SGD_SM4_CBC, old, challenge(module), padded);
        byte[] keyMac = Arrays.copyOfRange(chain, keyCipher.length, keyCipher.length + 4);
        keyMac[3] ^= (byte) spoil;
        module.SSF_ChangeModAuthKey(keyCipher, keyMac);
    }

    private static byte[] wrapped(byte[] key) {
        return Arrays.copyOf(Hex.decode("1000" + Hex.toHexString(key) + "80"), 32);
    }

    @Test
    public void wholeLifeCycle() throws Exception {
        assertEquals(Collections.emptyList(), module.SSF_EnumApplication());
        authenticate(module, FACTORY_KEY);
        changeKey(FACTORY_KEY, wrapped(KEY), 0);
        byte[] publicKey;
        try (IApplication application =
                module.SSF_CreateApplication("mail", ADMIN_PIN, 10, "initial", 10, 0x10)) {
            application.SSF_ChangePIN(USER_TYPE, "initial", USER_PIN);
            application.SSF_VerifyPIN(USER_TYPE, USER_PIN);
            publicKey = application.SSF_CreateContainer("alice").SSF_GenSM2KeyPair(SGD_SM2_1);
        }
        module.SSF_DisconnectMod();

        module = api.SSF_ConnectMod(name);
        IApplication application = module.SSF_OpenApplication("mail");
        IContainer container = application.SSF_OpenContainer("alice");
        fails(SSF_USERNOTLOGGEDIN, () -> container.SSF_SM2SignData(new byte[32]));
        application.SSF_VerifyPIN(USER_TYPE, USER_PIN);
        assertSigns(container, publicKey);
        application.SSF_CloseApplication();

        fails(SSF_NOTAUTHORIZED, () -> module.SSF_DeleteApplication("mail"));
        authenticate(module, KEY);
        module.SSF_DeleteApplication("mail");
        assertEquals(Collections.emptyList(), module.SSF_EnumApplication());
        module.SSF_DisConnectMod();
    }

    @Test
    public void modulesComeAndGo() throws Exception {
        assertTrue(api.SSF_EnumMod().contains(name));
        assertEquals(MOD_PRESENT_STATE, api.SSF_GetModState(name));
        fails(SSF_MODNOTEXIST, () -> api.SSF_GetModState("nowhere"));
        for (String unknown : new String[] {"nowhere", "", "../" + name, repeat("n", 5000)}) {
            fails(SSF_MODNOTEXIST, () -> api.SSF_ConnectMod(unknown));
        }
        assertTrue(fileOf(name).delete());
        assertEquals(MOD_ABSENT_STATE, api.SSF_GetModState(name));
        fails(SSF_MODREMOVEDERR, module::SSF_EnumApplication);
        module.SSF_DisconnectMod();

        smx(utf8("words"), "token", "init", "sealed", "--passphrase-file", "-", "--rounds", "1");
        assertTrue(fails(SSF_NOTAUTHORIZED, () -> api.SSF_ConnectMod("sealed"))
                .getMessage().contains("passphrase"));
    }

    @Test
    public void describesItself() throws Exception {
        module.SSF_SetLabel(repeat("标", 10) + "!");
        fails(SSF_NAMELENERR, () -> module.SSF_SetLabel(repeat("x", 32)));
        ModInfos info = module.SSF_GetModInfo();
        assertEquals(repeat("标", 10) + "!", info.label);
        assertEquals("smx", info.manufacturer);
        assertTrue(info.serialNumber.matches("[0-9A-F]{16}"));
        assertEquals(1, info.version.major);
        assertEquals(SGD_SM4_ECB, info.modAuthAlgId);
        assertEquals(SGD_SM4_CBC, info.algSymCap & SGD_SM4_CBC);
        assertEquals(SGD_SM2_1, info.algAsymCap & SGD_SM2_1);
        assertEquals(SGD_SM3, info.algHashCap & SGD_SM3);
        assertTrue(info.freeSpace > 1 << 30 && info.freeSpace < info.totalSpace);
        assertEquals(65520, info.maxBufferSize);
    }

    @Test
    public void passesCommandsAndRandomBytes() throws Exception {
        assertTrue(module.SSF_Transmit(Hex.decode("80500000000008")).matches("[0-9A-F]{16}9000"));
        assertEquals("6D00", module.SSF_Transmit(Hex.decode("80FF0000")));
        fails(SSF_INVALIDPARAMERR, () -> module.SSF_Transmit(new byte[3]));
        byte[] random = module.SSF_GenRandom(200000);
        assertEquals(200000, random.length);
        assertFalse(Arrays.equals(new byte[16], Arrays.copyOfRange(random, 199984, 200000)));
        fails(SSF_INVALIDPARAMERR, () -> module.SSF_GenRandom(1L << 32));
    }

    @Test
    public void aChallengeServesOnce() throws Exception {
        assertEquals(-1,
                fails(SSF_NOTAUTHORIZED, () -> module.SSF_ModAuth(KEY)).getRetryCount());
        byte[] answer = Peer.sm4(SGD_SM4_ECB, FACTORY_KEY, null, challenge(module));
        fails(SSF_INDATALENERR, () -> module.SSF_ModAuth(new byte[8]));
        module.SSF_ModAuth(answer);
        fails(SSF_NOTAUTHORIZED, () -> module.SSF_ModAuth(answer));
        for (int left = 14; left >= 0; left--) {
            assertEquals(left,
                    fails(SSF_NOTAUTHORIZED, () -> authenticate(module, KEY)).getRetryCount());
        }
        assertEquals(0,
                fails(SSF_NOTAUTHORIZED, () -> authenticate(module, FACTORY_KEY)).getRetryCount());
    }

    @Test
    public void theModuleKeyChangesUnderItsMac() throws Exception {
        fails(SSF_NOTAUTHORIZED, () -> changeKey(FACTORY_KEY, KEY, 0));
        authenticate(module, FACTORY_KEY);
        fails(SSF_INDATALENERR, () -> module.SSF_ChangeModAuthKey(new byte[17], new byte[4]));
        fails(SSF_MACLENERR, () -> module.SSF_ChangeModAuthKey(KEY, KEY));
        fails(SSF_INDATAERR, () -> changeKey(FACTORY_KEY, new byte[32], 0));
        assertEquals(14,
                fails(SSF_NOTAUTHORIZED, () -> changeKey(FACTORY_KEY, KEY, 1)).getRetryCount());
        authenticate(module, FACTORY_KEY);
        changeKey(FACTORY_KEY, KEY, 0);
        smx("token", "app", "create", name, "--app", "a", "--device-key", Hex.toHexString(KEY),
                "--pin", USER_PIN, "--admin-pin", ADMIN_PIN);
    }

    @Test
    public void applicationsHaveNamesAndOpenOnce() throws Exception {
        fails(SSF_NOTAUTHORIZED,
                () -> module.SSF_CreateApplication("a", ADMIN_PIN, 3, USER_PIN, 3, 0));
        IApplication application = application("a");
        fails(SSF_APPLICATIONEXISTS, () -> application("a"));
        fails(SSF_APPLICATIONNAMEINVALID, () -> application(""));
        fails(SSF_APPLICATIONNAMEINVALID, () -> application(repeat("名", 11)));
        fails(SSF_PINLENRANGE, () -> module.SSF_CreateApplication("b", "short", 3, USER_PIN, 3, 0));
        fails(SSF_INVALIDPARAMERR,
                () -> module.SSF_CreateApplication("b", ADMIN_PIN, 256, USER_PIN, 3, 0));
        fails(SSF_APPLICATIONALREADYOPENED, () -> module.SSF_OpenApplication("a"));
        fails(SSF_APPLICATIONALREADYOPENED, () -> module.SSF_DeleteApplication("a"));
        fails(SSF_APPLICATIONNOTEXISTS, () -> module.SSF_OpenApplication("b"));
        fails(SSF_APPLICATIONNOTEXISTS, () -> module.SSF_DeleteApplication("b"));

        try (IModule other = api.SSF_ConnectMod(name)) {
            IApplication same = other.SSF_OpenApplication("a");
            fails(SSF_USERNOTLOGGEDIN, () -> same.SSF_CreateContainer("c"));
            application.SSF_CloseApplication();
            application = module.SSF_OpenApplication("a");
            application.SSF_CreateContainer("c");
            application.close();
            module.SSF_DeleteApplication("a");
            fails(SSF_APPLICATIONNOTEXISTS, same::SSF_EnumFiles);
            fails(SSF_APPLICATIONNOTEXISTS, () -> same.SSF_GetPINInfo(USER_TYPE));
        }
    }

    @Test
    public void anApplicationOfEitherApiOpensThroughTheOther() throws Exception {
        byte[] message = utf8("消息");
        byte[] publicKey = application("应用𠀀").SSF_CreateContainer("容器").SSF_GenSM2KeyPair(SGD_SM2);
        assertTrue(Peer.verifies(publicKey, message, smx(message, "token", "sign", name,
                "--app", "应用𠀀", "--container", "容器", "--pin", USER_PIN)));

        smx("token", "init", "令牌", "--app", "邮件😀", "--pin", "😀😀😀😀", "--admin-pin", ADMIN_PIN);
        byte[] hex = smx("token", "keygen", "令牌", "--container", "张三", "--pin", "😀😀😀😀",
                "--format", "hex");
        assertTrue(api.SSF_EnumMod().contains("令牌"));
        try (IModule other = api.SSF_ConnectMod("令牌")) {
            assertEquals(Arrays.asList("邮件😀"), other.SSF_EnumApplication());
            IApplication application = other.SSF_OpenApplication("邮件😀");
            application.SSF_VerifyPIN(USER_TYPE, "😀😀😀😀");
            assertSigns(application.SSF_OpenContainer("张三"), Hex.decode(hex));
        }
    }

    @Test
    public void aDamagedStoreIsReported() throws Exception {
        application("spare").close();
        IApplication application = application("a");
        application.SSF_CreateFile("f", 10, SECURE_ANYONE_ACCOUNT, SECURE_ANYONE_ACCOUNT);
        try (RandomAccessFile file = new RandomAccessFile(fileOf(name), "rw")) {
            file.seek(file.length() - 4096);
            file.write(noise(4096));
            file.seek(24); // SQLite's count of changes
            file.writeInt(-1);
        }
        fails(SSF_FILEERR, () -> application.SSF_CreateFile("g", 1, 0, 0));
        fails(SSF_FILEERR, () -> application.SSF_DeleteFile("f"));
        fails(SSF_READFILEERR, () -> application.SSF_ReadFile("f", 0, 1));
        fails(SSF_WRITEFILEERR, () -> application.SSF_WriteFile("f", 0, new byte[1]));
        fails(SSF_FILEERR, () -> module.SSF_DeleteApplication("spare"));
        fails(SSF_FILEERR, () -> api.SSF_ConnectMod(name));
    }
}
