/* Files, containers and certificates. */
#include <stdio.h>

#include "token/skf/fixture.h"

#define ANYONE SECURE_ANYONE_ACCOUNT

TEST(files_keep_their_size_and_rights)
{
    HAPPLICATION application = start_session().application;
    LPSTR name = TEXT("文件'; --"), longest = TEXT("12345678901234567890123456789012");
    BYTE bytes[16];
    ULONG len = sizeof bytes;
    FILEATTRIBUTE info;
    EXPECT_SKF(SKF_CreateFile(application, name, 10, SECURE_USER_ACCOUNT, SECURE_ADM_ACCOUNT));
    EXPECT_SKF(SKF_CreateFile(application, longest, 1, ANYONE, SECURE_NEVER_ACCOUNT));
    EXPECT_SAR(SKF_CreateFile(application, name, 1, ANYONE, ANYONE), SAR_FILE_ALREADY_EXIST);
    EXPECT_LIST(SKF_EnumFiles, application, "文件'; --\00012345678901234567890123456789012\0");
    EXPECT_SKF(SKF_GetFileInfo(application, name, &info));
    EXPECT(strcmp((char *)info.FileName, (char *)name) == 0 && info.FileSize == 10);
    EXPECT(info.ReadRights == SECURE_USER_ACCOUNT && info.WriteRights == SECURE_ADM_ACCOUNT);
    EXPECT_SKF(SKF_GetFileInfo(application, longest, &info));
    EXPECT_BYTES(info.FileName, "1234567890123456789012345678901", 32);

    EXPECT_SAR(SKF_WriteFile(application, name, 2, TEXT("abc"), 3), SAR_USER_NOT_LOGGED_IN);
    EXPECT_SKF(SKF_VerifyPIN(application, ADMIN_TYPE, ADMIN_PIN, NULL));
    EXPECT_SKF(SKF_WriteFile(application, name, 2, TEXT("abc"), 3));
    EXPECT_SKF(SKF_WriteFile(application, name, 10, TEXT(""), 0));
    EXPECT_SAR(SKF_WriteFile(application, name, 8, TEXT("abc"), 3), SAR_INDATALENERR);
    EXPECT_SAR(SKF_WriteFile(application, name, 0x10000, TEXT("abc"), 3), SAR_INVALIDPARAMERR);
    EXPECT_SKF(SKF_ReadFile(application, name, 0, 0xFFFFFFFF, bytes, &len));
    EXPECT(len == 10);
    EXPECT_BYTES(bytes, "\0\0abc\0\0\0\0", 10);

    EXPECT_SKF(SKF_ReadFile(application, name, 2, 0, bytes, &len));
    EXPECT(len == 0);
    EXPECT_SKF(SKF_ReadFile(application, name, 3, 100, NULL, &len));
    EXPECT(len == 7);
    EXPECT_SAR(SKF_ReadFile(application, name, 2, 100, bytes, &len), SAR_BUFFER_TOO_SMALL);
    EXPECT(len == 8);
    EXPECT_SAR(SKF_ReadFile(application, name, 11, 1, bytes, &len), SAR_INVALIDPARAMERR);
    EXPECT_SKF(SKF_ClearSecureState(application));
    EXPECT_SAR(SKF_ReadFile(application, name, 0, 1, bytes, &len), SAR_USER_NOT_LOGGED_IN);

    EXPECT_SKF(SKF_DeleteFile(application, name));
    EXPECT_SAR(SKF_DeleteFile(application, name), SAR_FILE_NOT_EXIST);
    EXPECT_SAR(SKF_GetFileInfo(application, name, &info), SAR_FILE_NOT_EXIST);
}

static void write_and_read_back(HAPPLICATION application, const char *name, ULONG size)
{
    static BYTE written[65536], read[65535];
    ULONG len = sizeof read;
    random_fill(written, sizeof written);
    EXPECT_SKF(SKF_CreateFile(application, TEXT(name), size, ANYONE, ANYONE));
    EXPECT_SAR(SKF_WriteFile(application, TEXT(name), 0, written, size + 1), SAR_INDATALENERR);
    EXPECT_SKF(SKF_ReadFile(application, TEXT(name), 0, size, read, &len));
    EXPECT_FILLED(read, 0, size);
    EXPECT_SKF(SKF_WriteFile(application, TEXT(name), 0, written, size));
    EXPECT_SKF(SKF_ReadFile(application, TEXT(name), 1, size, read, &len));
    EXPECT(len == size - 1);
    EXPECT_BYTES(read, written + 1, len);
}

TEST(files_may_be_longer_than_a_command)
{
    session s = start_session();
    write_and_read_back(s.application, "largest", 65535);
    narrow(s.device, 128);
    write_and_read_back(s.application, "in pieces", 700);
}

TEST(containers_are_made_listed_and_deleted)
{
    session s = start_session();
    char name[66] = {0};
    HCONTAINER container;
    ULONG type = 9, size = 4;
    EXPECT_SKF(SKF_GetContainerType(s.container, &type));
    EXPECT(type == SKFX_CONTAINER_EMPTY);
    EXPECT_SAR(SKF_CreateContainer(s.application, TEXT("box"), &container), SAR_CONTAINER_EXISTS);
    EXPECT_SAR(SKF_OpenContainer(s.application, TEXT("bo"), &container), SAR_CONTAINER_NOT_EXISTS);
    EXPECT_SAR(SKF_EnumContainer(s.application, TEXT(name), &size), SAR_BUFFER_TOO_SMALL);
    EXPECT(size == 5 && name[0] == 0);

    memset(name, 'n', 65);
    EXPECT_SAR(SKF_CreateContainer(s.application, TEXT(name), &container), SAR_NAMELENERR);
    name[64] = 0;
    container = create_container(s.application, name);
    import_sm2_pair(container, KEY_TYPE_SIGVER);
    EXPECT_SKF(SKF_GetContianerType(container, &type));
    EXPECT(type == SKFX_CONTAINER_SM2);
    EXPECT_SKF(SKF_DeleteContainer(s.application, TEXT(name)));
    EXPECT_LIST(SKF_EnumContainer, s.application, "box\0");
}

TEST(certificates_are_opaque_and_may_need_a_chain)
{
    session s = start_session();
    static BYTE certificates[2][3000], out[3000];
    ULONG len = sizeof out;
    random_fill(certificates, sizeof certificates);
    EXPECT_SAR(SKF_ImportCertificate(s.container, TRUE, certificates[0], 9), SAR_KEYNOTFOUNTERR);
    import_sm2_pair(s.container, KEY_TYPE_SIGVER);
    import_sm2_pair(s.container, KEY_TYPE_ENCDEC);
    EXPECT_SAR(SKF_ExportCertificate(s.container, TRUE, out, &len), SAR_CERTNOTFOUNTERR);
    EXPECT_SKF(SKF_ImportCertificate(s.container, 0x100, certificates[1], 3000));
    EXPECT_SAR(SKF_ExportCertificate(s.container, FALSE, out, &len), SAR_CERTNOTFOUNTERR);

    narrow(s.device, 128);
    for (ULONG size = 246; size <= 248; size++) { /* around two full commands */
        EXPECT_SKF(SKF_ImportCertificate(s.container, FALSE, certificates[0], size));
        EXPECT_SKF(SKF_ExportCertificate(s.container, FALSE, NULL, &len));
        EXPECT(len == size);
        EXPECT_SKF(SKF_ExportCertificate(s.container, FALSE, out, &len));
        EXPECT_BYTES(out, certificates[0], size);
    }
    EXPECT_SAR(SKF_ExportCertificate(s.container, 0x100, out, &len), SAR_BUFFER_TOO_SMALL);
    EXPECT_SKF(SKF_ExportCertificate(s.container, TRUE, out, &len));
    EXPECT_BYTES(out, certificates[1], 3000);
    EXPECT_SAR(SKF_ImportCertificate(s.container, TRUE, out, 0xFFFFFFFF), SAR_INDATALENERR);
}
