package com.mob.crypto;

import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The way into the API, and the home of its constants (clause 7.5).
 *
 * @reconstructed the constructor, the place of the constants, and in part the fields
 */
public class GMCryptoMod implements IModuleConnection {
    /** The module is known, and not there. */
    public static final long MOD_ABSENT_STATE = 0x00000000;
    /** The module is there. */
    public static final long MOD_PRESENT_STATE = 0x00000001;
    /** Its state is unknown. The standard spells it so. */
    public static final long MOD_UNKNOW_STATE = 0x00000002;

    /** The administrator's PIN. */
    public static final long ADMIN_TYPE = 0x00000000;
    /** The user's PIN. */
    public static final long USER_TYPE = 0x00000001;

    /** Nobody has the right. */
    public static final long SECURE_NEVER_ACCOUNT = 0x00000000;
    /** The administrator has the right. */
    public static final long SECURE_ADM_ACCOUNT = 0x00000001;
    /** The user has the right. */
    public static final long SECURE_USER_ACCOUNT = 0x00000010;
    /** Anyone has the right. */
    public static final long SECURE_ANYONE_ACCOUNT = 0x000000FF;

    /** SM4 in ECB mode. */
    public static final long SGD_SM4_ECB = 0x00000401;
    /** SM4 in CBC mode. */
    public static final long SGD_SM4_CBC = 0x00000402;
    /** SM4 in CFB mode. */
    public static final long SGD_SM4_CFB = 0x00000404;
    /** SM4 in OFB mode. */
    public static final long SGD_SM4_OFB = 0x00000408;
    /** SM4 for MACs only. */
    public static final long SGD_SM4_MAC = 0x00000410;
    /** SM3. */
    public static final long SGD_SM3 = 0x00000001;
    /** SM2. */
    public static final long SGD_SM2 = 0x00020100;
    /** SM2 signatures. */
    public static final long SGD_SM2_1 = 0x00020200;
    /** SM2 key exchange. */
    public static final long SGD_SM2_2 = 0x00020400;
    /** SM2 encryption. */
    public static final long SGD_SM2_3 = 0x00020800;

    /** The kind of module: 1 for software. Like the other fields, it only informs. */
    public byte modType = 1;
    /** The security level of GB/T 37092 that it aims at. It is not certified. */
    public byte modLevel = 1;
    /** 1, as it has module authentication. */
    public byte modAuth = 1;
    /** 1, as it has an administrator's and a user's PIN. */
    public byte modPINMode = 1;
    /** 1, as it keeps files. */
    public byte modFileManage = 1;

    private final Set<String> seen = Collections.synchronizedSet(new HashSet<String>());

    /** Connects to nothing yet. */
    public GMCryptoMod() {}

    @Override
    public IModule SSF_ConnectMod(String modName) throws ResultCodeException {
        IModule module = new Connection(Native.connect(Args.utf8(modName)));
        seen.add(modName);
        return module;
    }

    @Override
    public List<String> SSF_EnumMod() throws ResultCodeException {
        List<String> names = Results.names(Native.LIST_PRESENT_MODULES, 0);
        seen.addAll(names);
        return names;
    }

    @Override
    public long SSF_GetModState(String modName) throws ResultCodeException {
        if (SSF_EnumMod().contains(Args.given(modName))) {
            return MOD_PRESENT_STATE;
        }
        if (seen.contains(modName)
                || Results.names(Native.LIST_KNOWN_MODULES, 0).contains(modName)) {
            return MOD_ABSENT_STATE;
        }
        throw new ResultCodeException(ResultCodeException.SSF_MODNOTEXIST, "no such module");
    }
}
