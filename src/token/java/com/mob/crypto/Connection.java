package com.mob.crypto;

import static com.mob.crypto.ResultCodeException.*;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;

final class Connection extends Resource implements IModule {
    /** Others take the lock for a moment too, as when they connect. */
    private static final int DISCONNECT_PATIENCE_MS = 1000;
    private static final int MAX_LABEL_LEN = 31;
    private static final int MAX_TRIES = 255;
    private static final int MAX_RANDOM_LEN = 1 << 24;
    private static final int BACKUP_HEADER_LEN = 44;

    Connection(long handle) {
        super(null, null, handle);
    }

    @Override
    public void SSF_DisconnectMod() throws ResultCodeException {
        try {
            Native.lock(handle(), DISCONNECT_PATIENCE_MS);
        } catch (ResultCodeException e) {
            // A module that has gone or failed can still be left.
            Args.require(e.getResultCode() != SSF_TIMEOUTERR, SSF_MODLOCKED,
                    "another connection has the lock");
        }
        closeOnce();
    }

    @Override
    public void SSF_DisConnectMod() throws ResultCodeException {
        SSF_DisconnectMod();
    }

    @Override
    public void SSF_SetLabel(String label) throws ResultCodeException {
        long module = handle();
        byte[] bytes = Args.utf8(label);
        Args.require(bytes.length <= MAX_LABEL_LEN, SSF_NAMELENERR, "a label has at most 31 bytes");
        Native.setLabel(module, bytes);
    }

    @Override
    public ModInfos SSF_GetModInfo() throws ResultCodeException {
        return Results.modInfos(Native.describe(handle()));
    }

    @Override
    public void SSF_LockMod(long timeOut) throws ResultCodeException {
        Native.lock(handle(), Args.within(timeOut, -1, 0xFFFFFFFFL));
    }

    @Override
    public void SSF_UnlockMod() throws ResultCodeException {
        Native.unlock(handle());
    }

    @Override
    public String SSF_Transmit(byte[] command) throws ResultCodeException {
        final String digits = "0123456789ABCDEF";
        StringBuilder hex = new StringBuilder();
        for (byte b : Native.transmit(handle(), Args.given(command))) {
            hex.append(digits.charAt(b >> 4 & 15)).append(digits.charAt(b & 15));
        }
        return hex.toString();
    }

    @Override
    public void SSF_ModAuth(byte[] authData) throws ResultCodeException {
        Native.authenticate(handle(), Args.given(authData));
    }

    @Override
    public void SSF_ChangeModAuthKey(byte[] keyCipher, byte[] keyMac) throws ResultCodeException {
        Native.changeModuleKey(handle(), Args.given(keyCipher), Args.given(keyMac));
    }

    @Override
    public IApplication SSF_CreateApplication(String appName, String adminPIN,
            long adminPINRetryCount, String userPIN, long userPINRetryCount, long createFileRights)
            throws ResultCodeException {
        synchronized (tree) {
            long module = handle();
            try (Args.Pin admin = new Args.Pin(adminPIN); Args.Pin user = new Args.Pin(userPIN)) {
                return new Application(this, appName, Native.createApplication(
                        module, Args.utf8(appName),
                        admin.bytes, Args.within(adminPINRetryCount, 1, MAX_TRIES),
                        user.bytes, Args.within(userPINRetryCount, 1, MAX_TRIES),
                        Args.unsigned(createFileRights)));
            } catch (ResultCodeException e) {
                throw e.renamed(SSF_NAMELENERR, SSF_APPLICATIONNAMEINVALID);
            }
        }
    }

    @Override
    public List<String> SSF_EnumApplication() throws ResultCodeException {
        return Results.names(Native.LIST_APPLICATIONS, handle());
    }

    private byte[] nameOfClosed(String appName) throws ResultCodeException {
        Args.require(childrenNamed(Args.given(appName)).isEmpty(), SSF_APPLICATIONALREADYOPENED,
                "the application is open on this connection");
        return Args.utf8(appName);
    }

    @Override
    public void SSF_DeleteApplication(String appName) throws ResultCodeException {
        synchronized (tree) {
            Native.delete(Native.DELETE_APPLICATION, handle(), nameOfClosed(appName));
        }
    }

    @Override
    public IApplication SSF_OpenApplication(String appName) throws ResultCodeException {
        synchronized (tree) {
            long opened = Native.open(Native.OPEN_APPLICATION, handle(), nameOfClosed(appName));
            return new Application(this, appName, opened);
        }
    }

    @Override
    public void SSF_BackupApplication(OutputStream backupFile, IApplication application)
            throws ResultCodeException {
        byte[] backup;
        synchronized (tree) {
            handle();
            Args.given(backupFile);
            Args.given(application);
            Resource source = application instanceof Resource ? (Resource) application : null;
            Args.require(source != null && source.isChildOf(this) && source.isOpen(),
                    SSF_APPLICATIONNOTEXISTS, "the application is not open on this connection");
            backup = Native.backUp(source.handle());
        }
        Results.write(backupFile, backup);
    }

    /** Stops early at the stream's end, so a header that lies claims no memory. */
    private static void readUpTo(ByteArrayOutputStream backup, int length, InputStream stream)
            throws ResultCodeException {
        byte[] piece = new byte[1 << 16];
        try {
            while (backup.size() < length) {
                int count = stream.read(piece, 0, Math.min(piece.length, length - backup.size()));
                if (count < 0) {
                    return;
                }
                backup.write(piece, 0, count);
            }
        } catch (IOException e) {
            throw new ResultCodeException(SSF_READFILEERR, "cannot read the backup", -1, e);
        }
    }

    @Override
    public IApplication SSF_RecoverApplication(InputStream backupFile) throws ResultCodeException {
        long module = handle();
        ByteArrayOutputStream backup = new ByteArrayOutputStream();
        readUpTo(backup, BACKUP_HEADER_LEN, Args.given(backupFile));
        readUpTo(backup, Native.offerBackup(module, backup.toByteArray()), backupFile);
        synchronized (tree) {
            byte[] name = Native.recover(handle(), backup.toByteArray());
            long opened = Native.open(Native.OPEN_APPLICATION, handle(), name);
            return new Application(this, new String(name, Args.UTF_8), opened);
        }
    }

    @Override
    public byte[] SSF_GenRandom(long randomLen) throws ResultCodeException {
        return Native.random(handle(), Args.within(randomLen, 0, MAX_RANDOM_LEN));
    }
}
