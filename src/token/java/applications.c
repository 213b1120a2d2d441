/* Applications, with their PINs, files and containers. */
#include "token/java/bridge.h"

NATIVE(jlong, createApplication, jlong module, jbyteArray name, jbyteArray admin_pin,
       jint admin_tries, jbyteArray user_pin, jint user_tries, jint rights)
{
    ENTER;
    HAPPLICATION application = NULL;
    smx_java_skf(&call, SKF_CreateApplication(handle_of(module), text_of(&call, name),
                                              text_of(&call, admin_pin), (DWORD)admin_tries,
                                              text_of(&call, user_pin), (DWORD)user_tries,
                                              (DWORD)rights, &application));
    return smx_java_return_handle(&call, application);
}

/* In the order of Native's OPEN_ and DELETE_ constants. */
static ULONG (*const openers[])(HANDLE, LPSTR, HANDLE *) = {SKF_OpenApplication, SKF_OpenContainer,
                                                            SKF_CreateContainer};
static ULONG (*const deleters[])(HANDLE, LPSTR) = {SKF_DeleteApplication, SKF_DeleteContainer,
                                                   SKF_DeleteFile};

NATIVE(jlong, open, jint which, jlong owner, jbyteArray name)
{
    ENTER;
    HANDLE opened = NULL;
    smx_java_skf(&call, openers[which](handle_of(owner), text_of(&call, name), &opened));
    return smx_java_return_handle(&call, opened);
}

NATIVE(void, delete, jint which, jlong owner, jbyteArray name)
{
    ENTER;
    smx_java_skf(&call, deleters[which](handle_of(owner), text_of(&call, name)));
    smx_java_leave(&call);
}

NATIVE(jbyteArray, pinInfo, jlong application, jint type)
{
    ENTER;
    ULONG limit = 0, left = 0;
    BOOL is_default = FALSE;
    smx_java_skf(&call,
                 SKF_GetPINInfo(handle_of(application), (ULONG)type, &limit, &left, &is_default));
    return smx_java_return(&call, (BYTE[]){(BYTE)limit, (BYTE)left, (BYTE)is_default}, 3);
}

NATIVE(void, verifyPin, jlong application, jint type, jbyteArray pin)
{
    ENTER;
    smx_java_skf(&call, SKF_VerifyPIN(handle_of(application), (ULONG)type, text_of(&call, pin),
                                      &call.tries_left));
    smx_java_leave(&call);
}

NATIVE(void, changePin, jlong application, jint type, jbyteArray old_pin, jbyteArray new_pin)
{
    ENTER;
    smx_java_skf(&call, SKF_ChangePIN(handle_of(application), (ULONG)type, text_of(&call, old_pin),
                                      text_of(&call, new_pin), &call.tries_left));
    smx_java_leave(&call);
}

NATIVE(void, unlockPin, jlong application, jbyteArray admin_pin, jbyteArray new_pin)
{
    ENTER;
    smx_java_skf(&call, SKF_UnblockPIN(handle_of(application), text_of(&call, admin_pin),
                                       text_of(&call, new_pin), &call.tries_left));
    smx_java_leave(&call);
}

NATIVE(void, clearSecureState, jlong application)
{
    ENTER;
    smx_java_skf(&call, SKF_ClearSecureState(handle_of(application)));
    smx_java_leave(&call);
}

NATIVE(void, createFile, jlong application, jbyteArray name, jint size, jint read_rights,
       jint write_rights)
{
    ENTER;
    smx_java_skf(&call, SKF_CreateFile(handle_of(application), text_of(&call, name), (ULONG)size,
                                       (ULONG)read_rights, (ULONG)write_rights));
    smx_java_leave(&call);
}

NATIVE(jbyteArray, fileInfo, jlong application, jbyteArray name)
{
    ENTER;
    FILEATTRIBUTE info = {0};
    smx_java_skf(&call, SKF_GetFileInfo(handle_of(application), text_of(&call, name), &info));
    return smx_java_return(&call, &info, sizeof info);
}

NATIVE(jbyteArray, readFile, jlong application, jbyteArray name, jint offset, jint size)
{
    ENTER;
    java_bytes out = smx_java_buffer(&call, smx_min((ULONG)size, SMX_MAX_FILE_LEN));
    smx_java_skf(&call, SKF_ReadFile(handle_of(application), text_of(&call, name), (ULONG)offset,
                                     out.len, out.bytes, &out.len));
    return smx_java_return(&call, out.bytes, out.len);
}

NATIVE(void, writeFile, jlong application, jbyteArray name, jint offset, jbyteArray data)
{
    ENTER;
    java_bytes in = smx_java_copy(&call, data);
    smx_java_skf(&call, SKF_WriteFile(handle_of(application), text_of(&call, name), (ULONG)offset,
                                      in.bytes, in.len));
    smx_java_leave(&call);
}

NATIVE(jint, containerType, jlong container)
{
    ENTER;
    ULONG type = 0;
    smx_java_skf(&call, SKF_GetContainerType(handle_of(container), &type));
    smx_java_leave(&call);
    return (jint)type;
}

NATIVE(void, importCertificate, jlong container, jboolean is_signing, jbyteArray certificate)
{
    ENTER;
    java_bytes in = smx_java_copy(&call, certificate);
    smx_java_skf(&call, SKF_ImportCertificate(handle_of(container), is_signing, in.bytes, in.len));
    smx_java_leave(&call);
}

NATIVE(jbyteArray, exportCertificate, jlong container, jboolean is_signing)
{
    ENTER;
    java_bytes out = smx_java_buffer(&call, SMX_APDU_MAX_LE);
    smx_java_skf(&call,
                 SKF_ExportCertificate(handle_of(container), is_signing, out.bytes, &out.len));
    return smx_java_return(&call, out.bytes, out.len);
}
