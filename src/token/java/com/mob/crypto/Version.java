package com.mob.crypto;

/** A version number. */
public class Version {
    /** The 2 of 2.3. */
    public byte major;
    /** The 3 of 2.3. */
    public byte minor;

    /** Leaves every field zero or null. */
    public Version() {}
}
