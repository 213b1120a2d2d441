/* The types and constants of SKF (GM/T 0016). Include <smx/skf.h>, which has the functions.
 *
 * Integer fields are in the host's byte order. Big numbers are big-endian and right-aligned, so a
 * 256-bit value fills bytes 32 to 63 of a 64-byte field. */
#ifndef SMX_SKF_TYPES_H
#define SMX_SKF_TYPES_H

#include <stdint.h>

#ifdef _WIN32
#include <windows.h>
#define DEVAPI __stdcall
#else
#define DEVAPI
typedef int8_t INT8;
typedef int16_t INT16, SHORT;
typedef int32_t INT32, LONG, BOOL;
typedef uint8_t UINT8, BYTE, CHAR;
typedef uint16_t UINT16, USHORT, WORD;
typedef uint32_t UINT32, ULONG, UINT, DWORD; /* never the C type long */
typedef CHAR *LPSTR;                         /* UTF-8 that ends with NUL */
typedef void *HANDLE;
#endif
typedef uint32_t FLAGS;
typedef HANDLE DEVHANDLE, HAPPLICATION, HCONTAINER;

#ifndef TRUE
#define TRUE 1
#endif
#ifndef FALSE
#define FALSE 0
#endif

#define MAX_RSA_MODULUS_LEN 256
#define MAX_RSA_EXPONENT_LEN 4
#define MAX_IV_LEN 32
#define ECC_MAX_XCOORDINATE_BITS_LEN 512
#define ECC_MAX_YCOORDINATE_BITS_LEN 512
#define ECC_MAX_MODULUS_BITS_LEN 512

#pragma pack(push, 1)

typedef struct Struct_Version {
    BYTE major;
    BYTE minor;
} VERSION, *PVERSION;

typedef struct Struct_DEVINFO {
    VERSION Version;
    CHAR Manufacturer[64];
    CHAR Issuer[64];
    CHAR Label[32];
    CHAR SerialNumber[32];
    VERSION HWVersion;
    VERSION FirmwareVersion;
    ULONG AlgSymCap;
    ULONG AlgAsymCap;
    ULONG AlgHashCap;
    ULONG DevAuthAlgId;
    ULONG TotalSpace;
    ULONG FreeSpace;
    ULONG MaxECCBufferSize; /* the longest SM2 plaintext */
    ULONG MaxBufferSize;    /* the most cipher input in one command; calls take any length */
    BYTE Reserved[64];      /* the last 8 are never written: some headers end 8 bytes sooner */
} DEVINFO, *PDEVINFO;

typedef struct Struct_RSAPUBLICKEYBLOB {
    ULONG AlgID;
    ULONG BitLen;
    BYTE Modulus[MAX_RSA_MODULUS_LEN];
    BYTE PublicExponent[MAX_RSA_EXPONENT_LEN];
} RSAPUBLICKEYBLOB, *PRSAPUBLICKEYBLOB;

typedef struct Struct_RSAPRIVATEKEYBLOB {
    ULONG AlgID;
    ULONG BitLen;
    BYTE Modulus[MAX_RSA_MODULUS_LEN];
    BYTE PublicExponent[MAX_RSA_EXPONENT_LEN];
    BYTE PrivateExponent[MAX_RSA_MODULUS_LEN];
    BYTE Prime1[MAX_RSA_MODULUS_LEN / 2];
    BYTE Prime2[MAX_RSA_MODULUS_LEN / 2];
    BYTE Prime1Exponent[MAX_RSA_MODULUS_LEN / 2];
    BYTE Prime2Exponent[MAX_RSA_MODULUS_LEN / 2];
    BYTE Coefficient[MAX_RSA_MODULUS_LEN / 2];
} RSAPRIVATEKEYBLOB, *PRSAPRIVATEKEYBLOB;

typedef struct Struct_ECCPUBLICKEYBLOB {
    ULONG BitLen;
    BYTE XCoordinate[ECC_MAX_XCOORDINATE_BITS_LEN / 8];
    BYTE YCoordinate[ECC_MAX_YCOORDINATE_BITS_LEN / 8];
} ECCPUBLICKEYBLOB, *PECCPUBLICKEYBLOB;

typedef struct Struct_ECCPRIVATEKEYBLOB {
    ULONG BitLen;
    BYTE PrivateKey[ECC_MAX_MODULUS_BITS_LEN / 8];
} ECCPRIVATEKEYBLOB, *PECCPRIVATEKEYBLOB;

/* C1, C3 and C2. The caller allocates 164 + CipherLen bytes. */
typedef struct Struct_ECCCIPHERBLOB {
    BYTE XCoordinate[ECC_MAX_XCOORDINATE_BITS_LEN / 8];
    BYTE YCoordinate[ECC_MAX_YCOORDINATE_BITS_LEN / 8];
    BYTE HASH[32];
    ULONG CipherLen;
    BYTE Cipher[1];
} ECCCIPHERBLOB, *PECCCIPHERBLOB;

typedef struct Struct_ECCSIGNATUREBLOB {
    BYTE r[ECC_MAX_XCOORDINATE_BITS_LEN / 8];
    BYTE s[ECC_MAX_XCOORDINATE_BITS_LEN / 8];
} ECCSIGNATUREBLOB, *PECCSIGNATUREBLOB;

typedef struct Struct_BLOCKCIPHERPARAM {
    BYTE IV[MAX_IV_LEN];
    ULONG IVLen;       /* one block; ECB ignores it */
    ULONG PaddingType; /* for ECB and CBC: 0 for none, 1 for PKCS #7 */
    ULONG FeedBitLen;  /* for CFB: 0 for whole blocks, or 8 */
} BLOCKCIPHERPARAM, *PBLOCKCIPHERPARAM;

/* An encryption key pair, under an SM4 key that is encrypted to the container's signing key. */
typedef struct SKF_ENVELOPEDKEYBLOB {
    ULONG Version; /* 1 */
    ULONG ulSymmAlgID;
    ULONG ulBits;
    BYTE cbEncryptedPriKey[64];
    ECCPUBLICKEYBLOB PubKey;
    ECCCIPHERBLOB ECCCipherBlob;
} ENVELOPEDKEYBLOB, *PENVELOPEDKEYBLOB;

typedef struct Struct_FILEATTRIBUTE {
    CHAR FileName[32];
    ULONG FileSize;
    ULONG ReadRights;
    ULONG WriteRights;
} FILEATTRIBUTE, *PFILEATTRIBUTE;

typedef struct Struct_PRODUCTINFO {
    CHAR CMSVer[32];
    CHAR APPVer[32];
    CHAR COSVer[32];
    CHAR BuildVer[32];
    CHAR SKFVer[32];
    CHAR DataTime[32];
} PRODUCTINFO, *PPRODUCTINFO;

#pragma pack(pop)

/* The library cannot tell when a caller's layout differs, so make that a compile error. */
#if defined(__cplusplus) && __cplusplus >= 201103L
#define SMX_SKF_ASSERT_SIZE(type, size) static_assert(sizeof(type) == (size), "size of " #type)
#elif defined(__STDC_VERSION__) && __STDC_VERSION__ >= 201112L
#define SMX_SKF_ASSERT_SIZE(type, size) _Static_assert(sizeof(type) == (size), "size of " #type)
#else
#define SMX_SKF_ASSERT_SIZE(type, size) \
    typedef char smx_size_of_##type[sizeof(type) == (size) ? 1 : -1]
#endif
SMX_SKF_ASSERT_SIZE(ULONG, 4);
SMX_SKF_ASSERT_SIZE(BOOL, 4);
SMX_SKF_ASSERT_SIZE(VERSION, 2);
SMX_SKF_ASSERT_SIZE(DEVINFO, 294);
SMX_SKF_ASSERT_SIZE(RSAPUBLICKEYBLOB, 268);
SMX_SKF_ASSERT_SIZE(RSAPRIVATEKEYBLOB, 1164);
SMX_SKF_ASSERT_SIZE(ECCPUBLICKEYBLOB, 132);
SMX_SKF_ASSERT_SIZE(ECCPRIVATEKEYBLOB, 68);
SMX_SKF_ASSERT_SIZE(ECCCIPHERBLOB, 165);
SMX_SKF_ASSERT_SIZE(ECCSIGNATUREBLOB, 128);
SMX_SKF_ASSERT_SIZE(BLOCKCIPHERPARAM, 44);
SMX_SKF_ASSERT_SIZE(ENVELOPEDKEYBLOB, 373);
SMX_SKF_ASSERT_SIZE(FILEATTRIBUTE, 44);
SMX_SKF_ASSERT_SIZE(PRODUCTINFO, 192);
#undef SMX_SKF_ASSERT_SIZE

/* Algorithms (GB/T 33560) */

#define SGD_SM4_ECB 0x00000401
#define SGD_SM4_CBC 0x00000402
#define SGD_SM4_CFB 0x00000404
#define SGD_SM4_OFB 0x00000408
#define SGD_SM4_MAC 0x00000410
#define SGD_SM4_CTR 0x00000420
#define SGD_SMS4_ECB SGD_SM4_ECB
#define SGD_SMS4_CBC SGD_SM4_CBC
#define SGD_SMS4_CFB SGD_SM4_CFB
#define SGD_SMS4_OFB SGD_SM4_OFB
#define SGD_SMS4_MAC SGD_SM4_MAC
#define SGD_SMS4_CTR SGD_SM4_CTR

#define SGD_RSA 0x00010000
#define SGD_SM2 0x00020100
#define SGD_SM2_1 0x00020200 /* signatures */
#define SGD_SM2_2 0x00020400 /* key exchange */
#define SGD_SM2_3 0x00020800 /* encryption */
#define SGD_SM9 0x00040100
#define SGD_SM9_1 0x00040200 /* signatures */
#define SGD_SM9_2 0x00040400 /* key exchange */
#define SGD_SM9_3 0x00040800 /* encryption */
#define SGD_SM9_3_KDF 0x00040800
#define SGD_SM9_3_ECB 0x00040801
#define SGD_SM9_3_CBC 0x00040802
#define SGD_SM9_3_CFB 0x00040804
#define SGD_SM9_3_OFB 0x00040808

#define SGD_SM3 0x00000001
#define SGD_SHA256 0x00000004
#define SGD_SM3_HMAC 0x00000008
#define SGD_SHA256_HMAC 0x00000010

/* Only on a token made with the legacy algorithms. */
#define SGD_SHA1 0x00000002
#define SGD_AES128_ECB 0x00000801
#define SGD_AES128_CBC 0x00000802
#define SGD_AES128_CFB 0x00000804
#define SGD_AES128_OFB 0x00000808
#define SGD_AES192_ECB 0x00000811
#define SGD_AES192_CBC 0x00000812
#define SGD_AES192_CFB 0x00000814
#define SGD_AES192_OFB 0x00000818
#define SGD_AES256_ECB 0x00000821
#define SGD_AES256_CBC 0x00000822
#define SGD_AES256_CFB 0x00000824
#define SGD_AES256_OFB 0x00000828
#define SGD_DES_ECB 0x00001001
#define SGD_DES_CBC 0x00001002
#define SGD_DES_CFB 0x00001004
#define SGD_DES_OFB 0x00001008
#define SGD_D3DES_ECB 0x00001011
#define SGD_D3DES_CBC 0x00001012
#define SGD_D3DES_CFB 0x00001014
#define SGD_D3DES_OFB 0x00001018
#define SGD_T3DES_ECB 0x00001021
#define SGD_T3DES_CBC 0x00001022
#define SGD_T3DES_CFB 0x00001024
#define SGD_T3DES_OFB 0x00001028

/* Refused: SM1 and SSF33 are unpublished, and SKF has no field for a tag or a data unit. */
#define SGD_SM1_ECB 0x00000101
#define SGD_SM1_CBC 0x00000102
#define SGD_SM1_CFB 0x00000104
#define SGD_SM1_OFB 0x00000108
#define SGD_SM1_MAC 0x00000110
#define SGD_SSF33_ECB 0x00000201
#define SGD_SSF33_CBC 0x00000202
#define SGD_SSF33_CFB 0x00000204
#define SGD_SSF33_OFB 0x00000208
#define SGD_SSF33_MAC 0x00000210
#define SGD_ZUC_EEA3 0x00000801
#define SGD_ZUC_EIA3 0x00000802
#define SGD_SM4_XTS 0x01000400
#define SGD_SM4_GCM 0x02000400
#define SGD_SM4_CCM 0x04000400
#define SGD_SMS4_XTS SGD_SM4_XTS
#define SGD_SMS4_GCM SGD_SM4_GCM
#define SGD_SMS4_CCM SGD_SM4_CCM

/* Signature algorithms, which no function takes. */
#define SGD_SM3_RSA 0x00010001
#define SGD_SHA1_RSA 0x00010002
#define SGD_SHA256_RSA 0x00010004
#define SGD_SM3_SM2 0x00020201

/* PINs, rights, devices and keys */

#define ADMIN_TYPE 0
#define USER_TYPE 1

#define SECURE_NEVER_ACCOUNT 0x00000000
#define SECURE_ADM_ACCOUNT 0x00000001
#define SECURE_USER_ACCOUNT 0x00000010
#define SECURE_ANYONE_ACCOUNT 0x000000FF
#define SECURE_EVERYONE_ACCOUNT SECURE_ANYONE_ACCOUNT

#define DEV_ABSENT_STATE 0
#define DEV_PRESENT_STATE 1
#define DEV_UNKNOW_STATE 2

#define KEY_TYPE_ENCDEC 1
#define KEY_TYPE_SIGVER 2
#define SKF_USE_ENCDEC KEY_TYPE_ENCDEC
#define SKF_USE_SIGVER KEY_TYPE_SIGVER

/* Values to which the standard gives no name. */
#define SKFX_EVENT_INSERTED 1
#define SKFX_EVENT_REMOVED 2
#define SKFX_CONTAINER_EMPTY 0
#define SKFX_CONTAINER_RSA 1
#define SKFX_CONTAINER_SM2 2
#define SKFX_CONTAINER_SM9 3

/* Results. The spellings are the standard's. */

#define SAR_OK 0x00000000
#define SAR_FAIL 0x0A000001
#define SAR_UNKNOWNERR 0x0A000002
#define SAR_NOTSUPPORTYETERR 0x0A000003
#define SAR_FILEERR 0x0A000004
#define SAR_INVALIDHANDLEERR 0x0A000005
#define SAR_INVALIDPARAMERR 0x0A000006
#define SAR_READFILEERR 0x0A000007
#define SAR_WRITEFILEERR 0x0A000008
#define SAR_NAMELENERR 0x0A000009
#define SAR_KEYUSAGEERR 0x0A00000A
#define SAR_MODULUSLENERR 0x0A00000B
#define SAR_NOTINITIALIZEERR 0x0A00000C
#define SAR_OBJERR 0x0A00000D
#define SAR_MEMORYERR 0x0A00000E
#define SAR_TIMEOUTERR 0x0A00000F
#define SAR_INDATALENERR 0x0A000010
#define SAR_INDATAERR 0x0A000011
#define SAR_GENRANDERR 0x0A000012
#define SAR_HASHOBJERR 0x0A000013
#define SAR_HASHERR 0x0A000014
#define SAR_GENRSAKEYERR 0x0A000015
#define SAR_RSAMODULUSLENERR 0x0A000016
#define SAR_CSPIMPRTPUBKEYERR 0x0A000017
#define SAR_RSAENCERR 0x0A000018
#define SAR_RSADECERR 0x0A000019
#define SAR_HASHNOTEQUALERR 0x0A00001A
#define SAR_KEYNOTFOUNTERR 0x0A00001B
#define SAR_CERTNOTFOUNTERR 0x0A00001C
#define SAR_NOTEXPORTERR 0x0A00001D
#define SAR_DECRYPTPADERR 0x0A00001E
#define SAR_MACLENERR 0x0A00001F
#define SAR_BUFFER_TOO_SMALL 0x0A000020
#define SAR_KEYINFOTYPEERR 0x0A000021
#define SAR_NOT_EVENTERR 0x0A000022
#define SAR_DEVICE_REMOVED 0x0A000023
#define SAR_PIN_INCORRECT 0x0A000024
#define SAR_PIN_LOCKED 0x0A000025
#define SAR_PIN_INVALID 0x0A000026
#define SAR_PIN_LEN_RANGE 0x0A000027
#define SAR_USER_ALREADY_LOGGED_IN 0x0A000028
#define SAR_USER_PIN_NOT_INITIALIZED 0x0A000029
#define SAR_USER_TYPE_INVALID 0x0A00002A
#define SAR_APPLICATION_NAME_INVALID 0x0A00002B
#define SAR_APPLICATION_EXISTS 0x0A00002C
#define SAR_USER_NOT_LOGGED_IN 0x0A00002D
#define SAR_APPLICATION_NOT_EXISTS 0x0A00002E
#define SAR_FILE_ALREADY_EXIST 0x0A00002F
#define SAR_NO_ROOM 0x0A000030
#define SAR_FILE_NOT_EXIST 0x0A000031
#define SAR_REACH_MAX_CONTAINER_COUNT 0x0A000032

/* Beyond the standard. Other libraries give some of these numbers other meanings. */
#define SAR_AUTH_BLOCKED 0x0A000033
#define SAR_CERTNOUSAGEERR 0x0A000034
#define SAR_INVALIDCONTAINERERR 0x0A000035
#define SAR_CONTAINER_NOT_EXISTS 0x0A000036
#define SAR_CONTAINER_EXISTS 0x0A000037
#define SAR_CERTUSAGEERR 0x0A000038
#define SAR_KEYNOUSAGEERR 0x0A000039
#define SAR_FILEATTRIBUTEERR 0x0A00003A
#define SAR_DEVNOAUTH 0x0A00003B
#define SAR_PLEASE_INSERT_SD_AGAIN 0x0A00003C
#define SAR_APP_IS_NOT_ACTIVE 0x0A00003D
#define SAR_APP_IS_OPENED 0x0A00003E
#define SAR_FW_DATA_FORMAT_INVALID 0x0A000040
#define SAR_FW_SIGNATURE_INVALID 0x0A000041

#endif
