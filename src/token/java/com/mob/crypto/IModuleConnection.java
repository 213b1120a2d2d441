package com.mob.crypto;

import java.util.List;

/**
 * Finds modules, and connects to them (clause 7.6). A module is a software token, as {@code smx
 * token init} makes one, or a card in a PC/SC reader.
 */
public interface IModuleConnection {
    /**
     * Starts a connection, which has no rights.
     *
     * @throws ResultCodeException SSF_MODNOTEXIST; SSF_NOTAUTHORIZED if the token has a passphrase
     *     that SMX_TOKEN_PASSPHRASE_FILE does not give; SSF_FILEERR if its file is damaged
     * @reconstructed in part
     */
    IModule SSF_ConnectMod(String modName) throws ResultCodeException;

    /** Returns the names of the modules that are present. */
    List<String> SSF_EnumMod() throws ResultCodeException;

    /**
     * Returns {@code MOD_PRESENT_STATE}, or {@code MOD_ABSENT_STATE} for an empty reader or a
     * module that this object has seen and that has gone.
     *
     * @throws ResultCodeException SSF_MODNOTEXIST for any other name
     */
    long SSF_GetModState(String modName) throws ResultCodeException;
}
