package com.mob.crypto;

import static com.mob.crypto.GMCryptoMod.ADMIN_TYPE;
import static com.mob.crypto.GMCryptoMod.SECURE_ADM_ACCOUNT;
import static com.mob.crypto.GMCryptoMod.SECURE_USER_ACCOUNT;
import static com.mob.crypto.ResultCodeException.*;

import java.util.List;

final class Application extends Resource implements IApplication {
    private final Connection module;

    Application(Connection module, String name, long handle) {
        super(module, name, handle);
        this.module = module;
    }

    @Override
    public void SSF_CloseApplication() throws ResultCodeException {
        closeOnce();
    }

    @Override
    public long SSF_ChangePIN(long pinType, String oldPIN, String newPIN)
            throws ResultCodeException {
        long application = handle();
        try (Args.Pin old = new Args.Pin(oldPIN); Args.Pin next = new Args.Pin(newPIN)) {
            Native.changePin(application, Args.unsigned(pinType), old.bytes, next.bytes);
        }
        return SSF_GetPINInfo(pinType).retryCount;
    }

    @Override
    public PINInfo SSF_GetPINInfo(long pinType) throws ResultCodeException {
        byte[] reply = Native.pinInfo(handle(), Args.unsigned(pinType));
        PINInfo info = new PINInfo();
        info.pinType = pinType;
        info.maxRetryCount = reply[0] & 0xFF;
        info.retryCount = reply[1] & 0xFF;
        info.defaultPIN = reply[2] != 0;
        return info;
    }

    @Override
    public long SSF_VerifyPIN(long pinType, String pin) throws ResultCodeException {
        long application = handle();
        try (Args.Pin proof = new Args.Pin(pin)) {
            Native.verifyPin(application, Args.unsigned(pinType), proof.bytes);
        }
        return SSF_GetPINInfo(pinType).retryCount;
    }

    @Override
    public long SSF_UnlockPIN(String adminPIN, String newUserPIN) throws ResultCodeException {
        long application = handle();
        try (Args.Pin admin = new Args.Pin(adminPIN); Args.Pin next = new Args.Pin(newUserPIN)) {
            Native.unlockPin(application, admin.bytes, next.bytes);
        }
        return SSF_GetPINInfo(ADMIN_TYPE).retryCount;
    }

    @Override
    public void SSF_ClearSecureState() throws ResultCodeException {
        Native.clearSecureState(handle());
    }

    @Override
    public IContainer SSF_CreateContainer(String containerName) throws ResultCodeException {
        synchronized (tree) {
            return open(Native.OPEN_NEW_CONTAINER, containerName);
        }
    }

    @Override
    public IContainer SSF_OpenContainer(String containerName) throws ResultCodeException {
        synchronized (tree) {
            Args.require(containerName == null || childrenNamed(containerName).isEmpty(),
                    SSF_CONTAINERALREADYOPENED, "the container is open on this connection");
            return open(Native.OPEN_CONTAINER, containerName);
        }
    }

    private IContainer open(int how, String name) throws ResultCodeException {
        return new Container(module, this, name, Native.open(how, handle(), Args.utf8(name)));
    }

    @Override
    public void SSF_DeleteContainer(String containerName) throws ResultCodeException {
        synchronized (tree) {
            Native.delete(Native.DELETE_CONTAINER, handle(), Args.utf8(containerName));
            for (Resource deleted : childrenNamed(containerName)) {
                deleted.close();
            }
        }
    }

    @Override
    public List<String> SSF_EnumContainer() throws ResultCodeException {
        return Results.names(Native.LIST_CONTAINERS, handle());
    }

    @Override
    public void SSF_CreateFile(String fileName, long fileSize, long readRights, long writeRights)
            throws ResultCodeException {
        Native.createFile(handle(), Args.utf8(fileName), Args.within(fileSize, 1, 0xFFFFFFFFL),
                Args.unsigned(readRights), Args.unsigned(writeRights));
    }

    @Override
    public void SSF_DeleteFile(String fileName) throws ResultCodeException {
        Native.delete(Native.DELETE_FILE, handle(), Args.utf8(fileName));
    }

    @Override
    public List<String> SSF_EnumFiles() throws ResultCodeException {
        return Results.names(Native.LIST_FILES, handle());
    }

    @Override
    public FileAttribute SSF_GetFileInfo(String fileName) throws ResultCodeException {
        return Results.fileAttribute(Native.fileInfo(handle(), Args.utf8(fileName)), fileName);
    }

    @Override
    public byte[] SSF_ReadFile(String fileName, long offset, long size) throws ResultCodeException {
        long application = handle();
        byte[] name = Args.utf8(fileName);
        int start = Args.unsigned(offset);
        int length = Args.unsigned(size);
        try {
            return Native.readFile(application, name, start, length);
        } catch (ResultCodeException e) {
            throw fileFailure(e, fileName, SSF_READFILEERR);
        }
    }

    @Override
    public void SSF_WriteFile(String fileName, long offset, byte[] data)
            throws ResultCodeException {
        long application = handle();
        byte[] name = Args.utf8(fileName);
        int start = Args.unsigned(offset);
        Args.given(data);
        try {
            Native.writeFile(application, name, start, data);
        } catch (ResultCodeException e) {
            throw fileFailure(e, fileName, SSF_WRITEFILEERR);
        }
    }

    /** {@code code} is SSF_READFILEERR or SSF_WRITEFILEERR. */
    private ResultCodeException fileFailure(ResultCodeException e, String fileName, int code)
            throws ResultCodeException {
        if (e.getResultCode() == SSF_INVALIDPARAMERR || e.getResultCode() == SSF_INDATALENERR) {
            return new ResultCodeException(code, "that lies past the end of the file");
        }
        if (e.getResultCode() == SSF_USERNOTLOGGEDIN) {
            FileAttribute file = SSF_GetFileInfo(fileName);
            long rights = code == SSF_READFILEERR ? file.readRights : file.writeRights;
            if ((rights & (SECURE_ADM_ACCOUNT | SECURE_USER_ACCOUNT)) == 0) {
                return new ResultCodeException(SSF_NOTAUTHORIZED, "the file lets nobody do that");
            }
        }
        return e.renamed(SSF_FILEERR, code);
    }
}
