import static com.mob.crypto.GMCryptoMod.*;
import static com.mob.crypto.ResultCodeException.*;
import static org.junit.Assert.*;

import com.mob.crypto.*;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PipedInputStream;
import java.util.Arrays;
import java.util.Collections;
import org.junit.Test;

public class BackupTest extends Fixture {
    private byte[] backUp(IApplication application) throws ResultCodeException {
        ByteArrayOutputStream backup = new ByteArrayOutputStream();
        module.SSF_BackupApplication(backup, application);
        return backup.toByteArray();
    }

    private IApplication recover(byte[] backup) throws ResultCodeException {
        return module.SSF_RecoverApplication(new ByteArrayInputStream(backup));
    }

    private static void setBackupKey(String token) throws Exception {
        smx("token", "backup-key", token, "--device-key", "customary",
                "--backup-key", repeat("5a", 32));
    }

    @Test
    public void backUpDeleteRecoverAndSign() throws Exception {
        IApplication original = application("应用");
        byte[] publicKey = original.SSF_CreateContainer("容器").SSF_GenSM2KeyPair(SGD_SM2_1);
        for (int i = 0; i < 3; i++) {
            original.SSF_CreateFile("文件" + i, 65535, SECURE_USER_ACCOUNT, SECURE_USER_ACCOUNT);
            original.SSF_WriteFile("文件" + i, i, noise(65533));
        }
        byte[] backup = backUp(original);
        fails(SSF_APPLICATIONEXISTS, () -> recover(backup));
        original.close();
        module.SSF_DeleteApplication("应用");

        // It arrives a little at a time, and what follows it stays in the stream.
        InputStream stream = new FilterInputStream(
                new ByteArrayInputStream(Arrays.copyOf(backup, backup.length + 7))) {
            @Override
            public int read(byte[] out, int offset, int length) throws IOException {
                return super.read(out, offset, Math.min(length, 13));
            }
        };
        IApplication recovered = module.SSF_RecoverApplication(stream);
        assertEquals(7, stream.available());
        fails(SSF_APPLICATIONALREADYOPENED, () -> module.SSF_OpenApplication("应用"));
        fails(SSF_USERNOTLOGGEDIN, () -> recovered.SSF_ReadFile("文件2", 0, 1));
        recovered.SSF_VerifyPIN(USER_TYPE, USER_PIN);
        assertArrayEquals(noise(65533), recovered.SSF_ReadFile("文件2", 2, 65533));
        assertSigns(recovered.SSF_OpenContainer("容器"), publicKey);
    }

    @Test
    public void backupsPassBetweenJavaAndTheCommand() throws Exception {
        setBackupKey(name);
        IApplication original = application("a");
        byte[] publicKey = original.SSF_CreateContainer("c").SSF_GenSM2KeyPair(SGD_SM2_1);
        smx("token", "init", "spare");
        setBackupKey("spare");
        smx(backUp(original), "token", "restore", "spare", "--device-key", "customary");
        original.close();
        module.SSF_DeleteApplication("a");

        IApplication recovered = recover(smx("token", "backup", "spare", "--pin", USER_PIN));
        recovered.SSF_VerifyPIN(USER_TYPE, USER_PIN);
        assertSigns(recovered.SSF_OpenContainer("c"), publicKey);
    }

    @Test
    public void aBackupNeedsAPinOfAnOpenApplication() throws Exception {
        IApplication application = application("a");
        application.SSF_ClearSecureState();
        fails(SSF_USERNOTLOGGEDIN, () -> backUp(application));
        application.SSF_VerifyPIN(ADMIN_TYPE, ADMIN_PIN);
        Exception failure =
                fails(SSF_WRITEFILEERR, () -> module.SSF_BackupApplication(FULL_DISK, application));
        assertTrue(failure.getCause() instanceof IOException);

        try (IModule other = api.SSF_ConnectMod(name)) {
            module.SSF_LockMod(0);
            byte[] backup = backUp(application);
            fails(SSF_TIMEOUTERR, () -> other.SSF_LockMod(0));
            module.SSF_UnlockMod();

            fails(SSF_NOTAUTHORIZED,
                    () -> other.SSF_RecoverApplication(new ByteArrayInputStream(backup)));
            fails(SSF_APPLICATIONNOTEXISTS,
                    () -> other.SSF_BackupApplication(FULL_DISK, application));
            authenticate(other, FACTORY_KEY);
            other.SSF_DeleteApplication("a");
        }
        fails(SSF_APPLICATIONNOTEXISTS, () -> backUp(application));
        application.close();
        fails(SSF_APPLICATIONNOTEXISTS, () -> backUp(application));
    }

    @Test
    public void aBadBackupChangesNothingAndNamesTheCause() throws Exception {
        IApplication application = application("a");
        byte[] backup = backUp(application);
        application.close();
        module.SSF_DeleteApplication("a");
        for (int i = 0; i < backup.length; i++) {
            int at = i;
            assertTrue(fails(SSF_PARSEERR, () -> recover(Arrays.copyOf(backup, at)))
                    .getMessage().contains("truncated"));
            fails(at < 8 || at / 4 == 10 ? SSF_PARSEERR : SSF_HASHNOTEQUALERR,
                    () -> recover(flipped(backup, at)));
        }
        byte[] boastful = backup.clone();
        boastful[40] = 0x3F;
        fails(SSF_PARSEERR, () -> recover(boastful));
        fails(SSF_READFILEERR, () -> module.SSF_RecoverApplication(new PipedInputStream()));
        assertEquals(Collections.emptyList(), module.SSF_EnumApplication());

        smx("token", "init", "foreign", "--app", "a", "--pin", USER_PIN, "--admin-pin", ADMIN_PIN);
        byte[] foreign = smx("token", "backup", "foreign", "--pin", USER_PIN);
        assertTrue(fails(SSF_HASHNOTEQUALERR, () -> recover(foreign))
                .getMessage().contains("another backup key"));
        assertEquals(3, recover(backup).SSF_VerifyPIN(USER_TYPE, USER_PIN));
    }
}
