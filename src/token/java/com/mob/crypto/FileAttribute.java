package com.mob.crypto;

/** The attributes of a file, which are fixed when it is created. */
public class FileAttribute {
    /** Its name. */
    public String fileName;
    /** Its size in bytes. */
    public long fileSize;
    /** Who may read it: an OR of the {@code SECURE_} constants. */
    public long readRights;
    /** Who may write it. */
    public long writeRights;

    /** Leaves every field zero or null. */
    public FileAttribute() {}
}
