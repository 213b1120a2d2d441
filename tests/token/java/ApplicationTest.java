import static com.mob.crypto.GMCryptoMod.*;
import static com.mob.crypto.ResultCodeException.*;
import static org.junit.Assert.*;

import com.mob.crypto.*;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.bouncycastle.util.encoders.Hex;
import org.junit.Assume;
import org.junit.Test;

public class ApplicationTest extends Fixture {
    @Test
    public void pinsCountTheirTries() throws Exception {
        IApplication app = application("a");
        PINInfo info = app.SSF_GetPINInfo(ADMIN_TYPE);
        assertTrue(info.pinType == ADMIN_TYPE && info.defaultPIN && info.pinValue == null);
        assertTrue(info.retryCount == 20 && info.maxRetryCount == 20);

        assertEquals(2, fails(SSF_PININCORRECT,
                () -> app.SSF_VerifyPIN(USER_TYPE, ADMIN_PIN)).getRetryCount());
        assertEquals(1, fails(SSF_PININCORRECT,
                () -> app.SSF_ChangePIN(USER_TYPE, ADMIN_PIN, "another")).getRetryCount());
        fails(SSF_USERNOTLOGGEDIN, () -> app.SSF_CreateContainer("c"));
        assertEquals(0, fails(SSF_PINLOCKED,
                () -> app.SSF_VerifyPIN(USER_TYPE, ADMIN_PIN)).getRetryCount());
        fails(SSF_PINLOCKED, () -> app.SSF_VerifyPIN(USER_TYPE, USER_PIN));
        fails(SSF_PINLOCKED, () -> app.SSF_ChangePIN(USER_TYPE, USER_PIN, "another"));

        assertEquals(19, fails(SSF_PININCORRECT,
                () -> app.SSF_UnlockPIN(USER_PIN, "another")).getRetryCount());
        assertEquals(20, app.SSF_UnlockPIN(ADMIN_PIN, "another"));
        assertEquals(3, app.SSF_ChangePIN(USER_TYPE, "another", "a third"));
        assertEquals(3, app.SSF_VerifyPIN(USER_TYPE, "a third"));
        assertFalse(app.SSF_GetPINInfo(USER_TYPE).defaultPIN);
        app.SSF_CreateContainer("c");
        app.SSF_ClearSecureState();
        fails(SSF_USERNOTLOGGEDIN, () -> app.SSF_DeleteContainer("c"));

        for (int i = 0; i < 19; i++) {
            fails(SSF_PININCORRECT, () -> app.SSF_VerifyPIN(ADMIN_TYPE, USER_PIN));
        }
        fails(SSF_PINLOCKED, () -> app.SSF_UnlockPIN(USER_PIN, "another"));
    }

    @Test
    public void whatIsNoPinCostsNoTry() throws Exception {
        IApplication app = application("a");
        for (String pin : new String[] {"", "12345", repeat("密", 6), repeat("密", 100000)}) {
            fails(SSF_PINLENRANGE, () -> app.SSF_VerifyPIN(USER_TYPE, pin));
            fails(SSF_PINLENRANGE, () -> app.SSF_ChangePIN(USER_TYPE, USER_PIN, pin));
            fails(SSF_PINLENRANGE, () -> app.SSF_UnlockPIN(ADMIN_PIN, pin));
        }
        for (String text : new String[] {USER_PIN + "\0", "secret\uD83D", "\uDE00secret"}) {
            fails(SSF_INVALIDPARAMERR, () -> app.SSF_VerifyPIN(USER_TYPE, text));
            fails(SSF_INVALIDPARAMERR, () -> app.SSF_CreateContainer(text));
        }
        fails(SSF_USERTYPEINVALID, () -> app.SSF_VerifyPIN(2, USER_PIN));
        fails(SSF_USERTYPEINVALID, () -> app.SSF_GetPINInfo(2));
        fails(SSF_INVALIDPARAMERR, () -> app.SSF_VerifyPIN((1L << 32) + USER_TYPE, USER_PIN));
        assertEquals(3, app.SSF_GetPINInfo(USER_TYPE).retryCount);
    }

    /** Whether this process's memory holds the complement of these bytes. */
    private static boolean memoryHolds(byte[] complement) throws Exception {
        byte[] page = new byte[1 << 16];
        try (RandomAccessFile memory = new RandomAccessFile("/proc/self/mem", "r")) {
            for (String line : Files.readAllLines(Paths.get("/proc/self/maps"))) {
                String[] fields = line.split("[- ]", 3);
                if (!fields[2].startsWith("rw-p")) {
                    continue;
                }
                long end = Long.parseLong(fields[1], 16);
                for (long at = Long.parseLong(fields[0], 16); at < end; at += page.length - 64) {
                    memory.seek(at);
                    int length = memory.read(page, 0, (int) Math.min(page.length, end - at));
                    for (int i = 0, matched = 0; i < length; i++) {
                        matched = page[i] == ~complement[matched] ? matched + 1 : 0;
                        if (matched == complement.length) {
                            return true;
                        }
                    }
                }
            }
        }
        return false;
    }

    /** A string of Chinese is UTF-16, so any UTF-8 of it is a copy that the API has made. */
    @Test
    public void noCopyOfAPinRemains() throws Exception {
        Assume.assumeTrue("needs /proc", Files.isReadable(Paths.get("/proc/self/mem")));
        char[] characters = new char[5];
        byte[] complement = new byte[15];
        Random random = new Random(127);
        for (int i = 0; i < characters.length; i++) {
            int c = characters[i] = (char) (0x4E00 + random.nextInt(0x5000));
            complement[3 * i] = (byte) ~(0xE0 | c >> 12);
            complement[3 * i + 1] = (byte) ~(0x80 | c >> 6 & 63);
            complement[3 * i + 2] = (byte) ~(0x80 | c & 63);
        }
        String pin = new String(characters);
        authenticate(module, FACTORY_KEY);
        System.gc(); // or a collection might copy an array before it is wiped
        IApplication app = module.SSF_CreateApplication("a", pin, 3, pin, 3, 0);
        app.SSF_ChangePIN(USER_TYPE, pin, pin);
        app.SSF_UnlockPIN(pin, pin);
        app.SSF_VerifyPIN(USER_TYPE, pin);
        assertFalse(memoryHolds(complement));

        byte[] planted = utf8(pin);
        assertTrue(memoryHolds(complement));
        assertEquals(complement.length, planted.length);
    }

    @Test
    public void filesKeepTheirBytes() throws Exception {
        IApplication app = application("a");
        String file = repeat("文", 10) + "ab";
        app.SSF_CreateFile(file, 65535, SECURE_ANYONE_ACCOUNT, SECURE_USER_ACCOUNT);
        FileAttribute info = app.SSF_GetFileInfo(file);
        assertEquals(file, info.fileName);
        assertTrue(info.fileSize == 65535 && info.readRights == 0xFF && info.writeRights == 0x10);

        byte[] data = noise(65535);
        app.SSF_WriteFile(file, 0, data);
        assertArrayEquals(data, app.SSF_ReadFile(file, 0, 0xFFFFFFFFL));
        app.SSF_WriteFile(file, 65533, new byte[] {1, 2});
        assertArrayEquals(new byte[] {data[65532], 1, 2}, app.SSF_ReadFile(file, 65532, 10));
        assertArrayEquals(new byte[0], app.SSF_ReadFile(file, 65535, 10));
        fails(SSF_READFILEERR, () -> app.SSF_ReadFile(file, 65536, 1));
        fails(SSF_WRITEFILEERR, () -> app.SSF_WriteFile(file, 65535, new byte[1]));

        fails(SSF_FILEALREADYEXISTS, () -> app.SSF_CreateFile(file, 1, 0, 0));
        fails(SSF_NAMELENERR, () -> app.SSF_CreateFile(file + "c", 1, 0, 0));
        fails(SSF_INVALIDPARAMERR, () -> app.SSF_CreateFile("f", 0, 0, 0));
        fails(SSF_NOROOM, () -> app.SSF_CreateFile("f", 65536, 0, 0));
        assertEquals(Arrays.asList(file), app.SSF_EnumFiles());
        app.SSF_DeleteFile(file);
        fails(SSF_FILENOTEXISTS, () -> app.SSF_DeleteFile(file));
        fails(SSF_FILENOTEXISTS, () -> app.SSF_GetFileInfo(file));
        fails(SSF_FILENOTEXISTS, () -> app.SSF_ReadFile(file, 0, 1));
        fails(SSF_FILENOTEXISTS, () -> app.SSF_WriteFile(file, 0, data));
    }

    @Test
    public void filesKeepTheirRights() throws Exception {
        IApplication app = application("a");
        app.SSF_CreateFile("f", 1, SECURE_ADM_ACCOUNT, SECURE_NEVER_ACCOUNT);
        fails(SSF_USERNOTLOGGEDIN, () -> app.SSF_ReadFile("f", 0, 1));
        fails(SSF_NOTAUTHORIZED, () -> app.SSF_WriteFile("f", 0, new byte[1]));
        app.SSF_ClearSecureState();
        app.SSF_VerifyPIN(ADMIN_TYPE, ADMIN_PIN);
        assertArrayEquals(new byte[1], app.SSF_ReadFile("f", 0, 1));
        fails(SSF_USERNOTLOGGEDIN, () -> app.SSF_DeleteFile("f"));
    }

    @Test
    public void containersHaveNamesAndOpenOnce() throws Exception {
        IApplication app = application("a");
        List<String> names = new ArrayList<>();
        for (int i = 100; i < 180; i++) {
            names.add(repeat("容", 20) + " " + i);
            app.SSF_CreateContainer(names.get(i - 100)).SSF_CloseContainer();
        }
        assertEquals(names, app.SSF_EnumContainer());
        String first = names.get(0);
        IContainer container = app.SSF_OpenContainer(first);
        fails(SSF_CONTAINERALREADYOPENED, () -> app.SSF_OpenContainer(first));
        fails(SSF_CONTAINERALREADYEXIST, () -> app.SSF_CreateContainer(first));
        fails(SSF_NAMELENERR, () -> app.SSF_CreateContainer(first + "!"));
        fails(SSF_NAMELENERR, () -> app.SSF_CreateContainer(""));

        app.SSF_DeleteContainer(first);
        fails(SSF_OBJERR, container::SSF_GetContainerType);
        fails(SSF_CONTAINERNOTEXIST, () -> app.SSF_OpenContainer(first));
        fails(SSF_CONTAINERNOTEXIST, () -> app.SSF_DeleteContainer(first));
    }

    /** Only the card's own command can set limits: here, one container and one certificate. */
    @Test
    public void anApplicationsLimitsHold() throws Exception {
        authenticate(module, FACTORY_KEY);
        String pin = Hex.toHexString(Arrays.copyOf(utf8(USER_PIN), 16)) + "00000003";
        assertEquals("9000", module.SSF_Transmit(Hex.decode(
                "80200000 000050 61" + repeat("00", 31) + pin + pin + "00000010 01 01 0000")));
        IApplication app = module.SSF_OpenApplication("a");
        app.SSF_VerifyPIN(USER_TYPE, USER_PIN);
        IContainer container = app.SSF_CreateContainer("c");
        fails(SSF_REACHMAXCONTAINERCOUNT, () -> app.SSF_CreateContainer("d"));
        container.SSF_ImportSM2KeyPair(new Peer().envelope(container.SSF_GenSM2KeyPair(SGD_SM2)));
        container.SSF_ImportCertificate(true, KEY);
        fails(SSF_NOROOM, () -> container.SSF_ImportCertificate(false, KEY));
    }
}
