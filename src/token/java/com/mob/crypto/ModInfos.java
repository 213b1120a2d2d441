package com.mob.crypto;

/** What a module says about itself. */
public class ModInfos {
    /** Of this structure. */
    public Version version;
    /** Who made the module. */
    public String manufacturer;
    /** Who issued it. */
    public String issuer;
    /** As {@link IModule#SSF_SetLabel} sets it. */
    public String label;
    /** Tells it from other modules. */
    public String serialNumber;
    /** Of the hardware. */
    public Version hwVersion;
    /** Of the firmware. */
    public Version firmwareVersion;
    /** The OR of the identifiers of its ciphers. */
    public long algSymCap;
    /** The OR of the identifiers of its public-key algorithms. */
    public long algAsymCap;
    /** The OR of the identifiers of its hashes. */
    public long algHashCap;
    /** The cipher of module authentication. */
    public long modAuthAlgId;
    /** The size of its store, in bytes. */
    public long totalSpace;
    /** How much of that is unused. */
    public long freeSpace;
    /** The longest plaintext for SM2. */
    public long maxSM2BufferSize;
    /** The most data in one command to the module. Methods take any length. */
    public long maxBufferSize;

    /** Leaves every field zero or null. */
    public ModInfos() {}
}
