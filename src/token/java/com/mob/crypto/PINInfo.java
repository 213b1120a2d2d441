package com.mob.crypto;

/** The state of a PIN. */
public class PINInfo {
    /** {@code ADMIN_TYPE} or {@code USER_TYPE}. */
    public long pinType;
    /** Always null: a PIN never leaves the module. */
    public String pinValue;
    /** The tries left, and 0 once it is locked. */
    public long retryCount;
    /** The tries that a right PIN restores. */
    public long maxRetryCount;
    /** True until it is first changed. */
    public boolean defaultPIN;

    /** Leaves every field zero or null. */
    public PINInfo() {}
}
