package com.mob.crypto;

import static com.mob.crypto.ResultCodeException.*;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/** What comes back from {@link Native}: failures, lists, and the structures of SKF. */
final class Results {
    private static final int SKF_BASE = 0x0A000000;
    private static final int SKF_NOT_SUPPORTED = 0x0A000003;
    private static final int TRIES_LEFT = 0x63C0;
    private static final int LOCKED = 0x6983;

    /** The status words that tell more than SKF's result does, each with its code and cause. */
    private static final Refusal[] REFUSALS = {
        new Refusal(0x6581, SSF_FILEERR, "the module's storage failed"),
        new Refusal(0x6984, SSF_NOTAUTHORIZED, "there is no challenge: call SSF_GenRandom first"),
        new Refusal(0x6A99, SSF_NOTSUPPORTALG, "the module does not offer that algorithm"),
        new Refusal(0x6A9A, SSF_ENCRYPTERR, "encryption to that public key failed"),
        new Refusal(0x6A9B, SSF_DECRYPTERR, "the ciphertext was altered, or is for another key"),
        new Refusal(0x6A9C, SSF_COMPUTEERR, "signing failed"),
        new Refusal(0x6B01, SSF_COMPUTEERR, "the key exchange failed"),
        new Refusal(0x6B02, SSF_COMPUTEERR, "the key exchange failed"),
        new Refusal(0x6F00, SSF_GENRANDERR, "the module's source of randomness failed"),
        new Refusal(0x10001, SSF_HARDWAREERR, "the link to the module failed"),
    };

    /** SKF's numbers and their partners. The two standards number alike only up to 4. */
    private static final int[][] PARTNERS = {
        {0x02, SSF_UNKNOWNERR}, {0x03, SSF_NOTSUPPORTYETERR}, {0x04, SSF_FILEERR},
        {0x05, SSF_OBJERR}, {0x06, SSF_INVALIDPARAMERR}, {0x07, SSF_READFILEERR},
        {0x08, SSF_WRITEFILEERR}, {0x09, SSF_NAMELENERR}, {0x0A, SSF_KEYUSAGEERR},
        {0x0B, SSF_MODULUSLENERR}, {0x0C, SSF_NOTINITIALIZEERR}, {0x0E, SSF_MEMORYERR},
        {0x0F, SSF_TIMEOUTERR}, {0x10, SSF_INDATALENERR}, {0x11, SSF_INDATAERR},
        {0x12, SSF_GENRANDERR}, {0x19, SSF_DECRYPTERR}, {0x1B, SSF_KEYNOTFOUNDERR},
        {0x1C, SSF_CERTNOTFOUNDERR}, {0x1E, SSF_DECRYPTPADERR}, {0x1F, SSF_MACLENERR},
        {0x20, SSF_BUFFERTOOSMALL}, {0x21, SSF_KEYINFOTYPEERR}, {0x23, SSF_MODREMOVEDERR},
        {0x24, SSF_PININCORRECT}, {0x25, SSF_PINLOCKED}, {0x26, SSF_PININVALID},
        {0x27, SSF_PINLENRANGE}, {0x2A, SSF_USERTYPEINVALID}, {0x2C, SSF_APPLICATIONEXISTS},
        {0x2D, SSF_USERNOTLOGGEDIN}, {0x2E, SSF_APPLICATIONNOTEXISTS},
        {0x2F, SSF_FILEALREADYEXISTS}, {0x30, SSF_NOROOM}, {0x31, SSF_FILENOTEXISTS},
        {0x32, SSF_REACHMAXCONTAINERCOUNT}, {0x35, SSF_CONTAINERNOTEXIST},
        {0x36, SSF_CONTAINERNOTEXIST}, {0x37, SSF_CONTAINERALREADYEXIST},
        {0x3B, SSF_NOTAUTHORIZED}, {0x3D, SSF_APPLICATIONNOTEXISTS},
        {0x3E, SSF_APPLICATIONALREADYOPENED},
    };

    private static final class Refusal {
        final int statusWord;
        final int resultCode;
        final String cause;

        Refusal(int statusWord, int resultCode, String cause) {
            this.statusWord = statusWord;
            this.resultCode = resultCode;
            this.cause = cause;
        }
    }

    private Results() {}

    private static int partnerOf(int result) {
        for (int[] pair : PARTNERS) {
            if (SKF_BASE + pair[0] == result) {
                return pair[1];
            }
        }
        return SSF_FAIL;
    }

    /** {@code result} is SKF's or this standard's; {@code refusal} is 0 if no command failed. */
    static ResultCodeException exception(int result, int refusal, int triesLeft, String cause) {
        if (result >= SSF_FAIL) {
            return new ResultCodeException(result, cause);
        }
        int code = partnerOf(result);
        if (code == SSF_PININCORRECT || code == SSF_PINLOCKED) {
            return new ResultCodeException(code, cause + triesLeft(triesLeft), triesLeft, null);
        }
        if (refusal == LOCKED || (refusal & ~0xF) == TRIES_LEFT) {
            int tries = refusal == LOCKED ? 0 : refusal - TRIES_LEFT;
            String verdict = "the module key is " + (tries == 0 ? "locked" : "wrong");
            return new ResultCodeException(
                    SSF_NOTAUTHORIZED, verdict + triesLeft(tries), tries, null);
        }
        for (Refusal known : REFUSALS) {
            if (known.statusWord == refusal) {
                return new ResultCodeException(known.resultCode, known.cause);
            }
        }
        boolean refusedByHost = result == SKF_NOT_SUPPORTED && refusal == 0;
        return new ResultCodeException(refusedByHost ? SSF_NOTSUPPORTALG : code, cause);
    }

    private static String triesLeft(int tries) {
        return "; tries left: " + tries;
    }

    static List<String> names(int which, long owner) throws ResultCodeException {
        List<String> names = new ArrayList<>();
        for (String name : new String(Native.list(which, owner), Args.UTF_8).split("\0")) {
            if (!name.isEmpty()) {
                names.add(name);
            }
        }
        return names;
    }

    static void write(OutputStream stream, byte[] bytes) throws ResultCodeException {
        try {
            stream.write(bytes);
            stream.flush();
        } catch (IOException e) {
            throw new ResultCodeException(SSF_WRITEFILEERR, "cannot write to the stream", -1, e);
        }
    }

    /** From a DEVINFO. */
    static ModInfos modInfos(byte[] structure) {
        ByteBuffer fields = ByteBuffer.wrap(structure).order(ByteOrder.nativeOrder());
        ModInfos info = new ModInfos();
        info.version = version(fields);
        info.manufacturer = text(fields, 64);
        info.issuer = text(fields, 64);
        info.label = text(fields, 32);
        info.serialNumber = text(fields, 32);
        info.hwVersion = version(fields);
        info.firmwareVersion = version(fields);
        info.algSymCap = number(fields);
        info.algAsymCap = number(fields);
        info.algHashCap = number(fields);
        info.modAuthAlgId = number(fields);
        info.totalSpace = number(fields);
        info.freeSpace = number(fields);
        info.maxSM2BufferSize = number(fields);
        info.maxBufferSize = number(fields);
        return info;
    }

    /** From a FILEATTRIBUTE, whose own field has no room for the longest names. */
    static FileAttribute fileAttribute(byte[] structure, String name) {
        ByteBuffer fields = ByteBuffer.wrap(structure, 32, 12).order(ByteOrder.nativeOrder());
        FileAttribute info = new FileAttribute();
        info.fileName = name;
        info.fileSize = number(fields);
        info.readRights = number(fields);
        info.writeRights = number(fields);
        return info;
    }

    private static Version version(ByteBuffer fields) {
        Version version = new Version();
        version.major = fields.get();
        version.minor = fields.get();
        return version;
    }

    private static String text(ByteBuffer fields, int size) {
        byte[] field = new byte[size];
        fields.get(field);
        String text = new String(field, Args.UTF_8);
        return text.substring(0, text.indexOf('\0'));
    }

    private static long number(ByteBuffer fields) {
        return fields.getInt() & 0xFFFFFFFFL;
    }
}
