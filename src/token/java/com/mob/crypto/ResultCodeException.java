package com.mob.crypto;

/** A failure, with its result code from Annex A of GM/T 0127. The message names the cause. */
public class ResultCodeException extends Exception {
    /** The operation failed. */
    public static final int SSF_FAIL = 0x0D000001;
    /** Something unexpected happened, such as a reply that makes no sense. */
    public static final int SSF_UNKNOWNERR = 0x0D000002;
    /** The module does not offer that service. */
    public static final int SSF_NOTSUPPORTYETERR = 0x0D000003;
    /** The module's storage failed or is damaged. */
    public static final int SSF_FILEERR = 0x0D000004;
    /** An argument is null or out of range. */
    public static final int SSF_INVALIDPARAMERR = 0x0D000005;
    /** A file or a stream cannot be read. */
    public static final int SSF_READFILEERR = 0x0D000006;
    /** A file or a stream cannot be written. */
    public static final int SSF_WRITEFILEERR = 0x0D000007;
    /** A name is empty or too long. */
    public static final int SSF_NAMELENERR = 0x0D000008;
    /** The key may not be used for that. */
    public static final int SSF_KEYUSAGEERR = 0x0D000009;
    /** The key has the wrong size. */
    public static final int SSF_MODULUSLENERR = 0x0D00000A;
    /** The operation has not been started. */
    public static final int SSF_NOTINITIALIZEERR = 0x0D00000B;
    /** The object is closed. */
    public static final int SSF_OBJERR = 0x0D00000C;
    /** Memory has run out. */
    public static final int SSF_MEMORYERR = 0x0D00000D;
    /** The module stayed busy. */
    public static final int SSF_TIMEOUTERR = 0x0D00000E;
    /** The data has the wrong length. */
    public static final int SSF_INDATALENERR = 0x0D00000F;
    /** The data holds a wrong value. */
    public static final int SSF_INDATAERR = 0x0D000010;
    /** The source of randomness failed. */
    public static final int SSF_GENRANDERR = 0x0D000011;
    /** The digest object is not valid. */
    public static final int SSF_HASHOBJERR = 0x0D000012;
    /** Hashing failed. */
    public static final int SSF_HASHERR = 0x0D000013;
    /** A backup was altered, or has another key. */
    public static final int SSF_HASHNOTEQUALERR = 0x0D000014;
    /** There is no such key. */
    public static final int SSF_KEYNOTFOUNDERR = 0x0D000015;
    /** There is no such certificate. */
    public static final int SSF_CERTNOTFOUNDERR = 0x0D000016;
    /** The object was not exported. */
    public static final int SSF_NOTEXPORTERR = 0x0D000017;
    /** The plaintext's padding is wrong. */
    public static final int SSF_DECRYPTPADERR = 0x0D000018;
    /** The MAC has the wrong length. */
    public static final int SSF_MACLENERR = 0x0D000019;
    /** A buffer is too small. */
    public static final int SSF_BUFFERTOOSMALL = 0x0D00001A;
    /** The container holds another type of key. */
    public static final int SSF_KEYINFOTYPEERR = 0x0D00001B;
    /** There is no event. */
    public static final int SSF_NOTEVENTERR = 0x0D00001C;
    /** The module has gone. */
    public static final int SSF_MODREMOVEDERR = 0x0D00001D;
    /** The PIN is wrong. */
    public static final int SSF_PININCORRECT = 0x0D00001E;
    /** The PIN has no tries left. */
    public static final int SSF_PINLOCKED = 0x0D00001F;
    /** The new PIN is not allowed. */
    public static final int SSF_PININVALID = 0x0D000020;
    /** The PIN does not have 6 to 16 bytes. */
    public static final int SSF_PINLENRANGE = 0x0D000021;
    /** The user is logged in already. */
    public static final int SSF_USERALREADYLOGGEDIN = 0x0D000022;
    /** The user has no PIN yet. */
    public static final int SSF_USERPINNOTINITIALIZED = 0x0D000023;
    /** Another connection has the module's lock. */
    public static final int SSF_MODLOCKED = 0x0D000024;
    /** There is no such type of PIN. */
    public static final int SSF_USERTYPEINVALID = 0x0D000025;
    /** The application's name is empty or too long. */
    public static final int SSF_APPLICATIONNAMEINVALID = 0x0D000026;
    /** An application has that name already. */
    public static final int SSF_APPLICATIONEXISTS = 0x0D000027;
    /** A PIN must be verified first. */
    public static final int SSF_USERNOTLOGGEDIN = 0x0D000028;
    /** There is no such application. */
    public static final int SSF_APPLICATIONNOTEXISTS = 0x0D000029;
    /** A file has that name already. */
    public static final int SSF_FILEALREADYEXISTS = 0x0D00002A;
    /** The module has no room. */
    public static final int SSF_NOROOM = 0x0D00002B;
    /** There is no such file. */
    public static final int SSF_FILENOTEXISTS = 0x0D00002C;
    /** There is no room for another container. */
    public static final int SSF_REACHMAXCONTAINERCOUNT = 0x0D00002D;
    /** There is no such module. */
    public static final int SSF_MODNOTEXIST = 0x0D00002E;
    /** There is no such container. */
    public static final int SSF_CONTAINERNOTEXIST = 0x0D00002F;
    /** A container has that name already. */
    public static final int SSF_CONTAINERALREADYEXIST = 0x0D000030;
    /** A PIN failed in some other way. */
    public static final int SSF_PINERR = 0x0D000031;
    /** The user cancelled. */
    public static final int SSF_USERCANCELERR = 0x0D000032;
    /** The application is open on this connection. */
    public static final int SSF_APPLICATIONALREADYOPENED = 0x0D000033;
    /** The container is open on this connection. */
    public static final int SSF_CONTAINERALREADYOPENED = 0x0D000034;
    /** Encryption failed. */
    public static final int SSF_ENCRYPTERR = 0x0D000035;
    /** Padding failed. */
    public static final int SSF_ENCRYPTPADERR = 0x0D000036;
    /** Decryption failed. */
    public static final int SSF_DECRYPTERR = 0x0D000037;
    /** A key, a signature, a ciphertext or a backup is malformed. */
    public static final int SSF_PARSEERR = 0x0D000038;
    /** Signing or key exchange failed. */
    public static final int SSF_COMPUTEERR = 0x0D000039;
    /** The link to the module failed. */
    public static final int SSF_HARDWAREERR = 0x0D00003A;
    /** The encryption key is not valid. */
    public static final int SSF_DATAKEYERR = 0x0D00003B;
    /** The module right is missing, or no right would do. */
    public static final int SSF_NOTAUTHORIZED = 0x0D00003C;
    /** The module does not offer that algorithm. */
    public static final int SSF_NOTSUPPORTALG = 0x0D00003D;

    private static final long serialVersionUID = 1;

    /** One of the constants above. */
    private final int resultCode;
    /** -1 if no PIN or key was tried. */
    private final int retryCount;

    ResultCodeException(int resultCode, String cause) {
        this(resultCode, cause, -1, null);
    }

    ResultCodeException(int resultCode, String cause, int retryCount, Throwable origin) {
        super(cause, origin);
        this.resultCode = resultCode;
        this.retryCount = retryCount;
    }

    /** Returns one of the {@code SSF_} constants. */
    public int getResultCode() {
        return resultCode;
    }

    /** Returns the tries left after a wrong PIN or module key, and otherwise -1. */
    public int getRetryCount() {
        return retryCount;
    }

    @Override
    public String getMessage() {
        return String.format("%s (0x%08X)", super.getMessage(), resultCode);
    }

    /** For a method that the standard gives a code of its own for the same cause. */
    ResultCodeException renamed(int from, int to) {
        return resultCode == from ? new ResultCodeException(to, super.getMessage()) : this;
    }
}
