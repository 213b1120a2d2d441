/* A well-formed instance of every command, with the access that GM/T 0017 and docs/card.md give it.
 * Values need not be valid. `app` and `con` are 0001. */
#ifndef SMX_TESTS_TOKEN_CARD_SAMPLES_H
#define SMX_TESTS_TOKEN_CARD_SAMPLES_H

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    ANYONE,
    DEVICE,
    USER,
    ADMIN,
    EITHER_PIN
} sample_right;

typedef struct {
    uint32_t header;
    unsigned ids; /* 1 for an application, and 2 for a container too */
    sample_right right;
    const char *data; /* for parse_data */
    bool open_ended;  /* its last field takes whatever is left */
} sample;

/* The key pair of GM/T 0003.5. */
#define SM2_D " 3945208F7B2144B13F36E38AC6D39F95889393692860B51A42FB81EF4DF7C5B8 "
#define SM2_XY                                                           \
    " 09F9DF311E5421A150DD7D161E4BC5C672179FAD1833FC076BB08FF356F35020 " \
    "CCEA490CE26775A52DC6EA718CC1AA600AED05FBF35E084A6632F6072DA9AD13 "
#define PUB " 00000100" SM2_XY
#define CT PUB "'':32 00000010 '':16 "
#define RSAPUB " 00000800 FF '':254 01 00010001 "
#define BOB " 00000003 'Bob' "
#define B1 " 00000004 00000100 '':64 "
#define ECB " 00000401 "
#define BLOCK " 'sixteen bytes...' "
#define INIT "0001 0001 0001 00000402 0010" BLOCK "00000000"
#define NONCE " 00000010" BLOCK

/* The application lets its user create files. Its file "file" is for the administrator to read and
 * for either role to write. */
static const sample samples[] = {
    {0x80020000, 0, ANYONE, "'label'", true},
    {0x80040000, 0, ANYONE, "", false},
    {0x80060400, 0, ANYONE, "", false},
    {0x80080000, 0, DEVICE, "'serial'", true},
    {0x800A0000, 0, ANYONE, "'SMXF':112", false},
    {0x80100000, 0, ANYONE, BLOCK, false},
    {0x84120000, 0, ANYONE, BLOCK "00000000", false},
    {0x80120100, 0, DEVICE, BLOCK, false},
    {0x801E0000, 0, DEVICE, BLOCK "00000000", false},
    {0x80140001, 1, ANYONE, "0001", false},
    {0x84160001, 1, ANYONE, "0001" BLOCK "00000000", false},
    {0x80180001, 1, ANYONE, "0001" BLOCK, false},
    {0x841A0000, 1, ANYONE, "0001" BLOCK "00000000", false},
    {0x801C0000, 1, ANYONE, "0001", false},

    {0x80200000, 0, DEVICE, "'new':32 '123456':16 00000003 '123456':16 00000003 '':8", false},
    {0x80220000, 0, ANYONE, "", false},
    {0x80240000, 0, DEVICE, "'app'", true},
    {0x80260000, 0, ANYONE, "'app'", true},
    {0x80280000, 1, ANYONE, "0001", false},

    {0x802A0000, 1, EITHER_PIN, "0001", false},
    {0x802C0000, 1, EITHER_PIN, "0001", false},
    {0x802E0000, 0, DEVICE, BLOCK BLOCK, false},
    {0x803C0000, 0, DEVICE, "'SSFB' 00000001 '':32 00000010", false},
    {0x803E0000, 0, DEVICE, BLOCK BLOCK, false},

    {0x80300001, 1, USER, "'new':32 00000500 000000FF 000000FF", false},
    {0x80320001, 1, USER, "'file'", true},
    {0x80340001, 1, ANYONE, "", false},
    {0x80360001, 1, ANYONE, "'file'", true},
    {0x80380000, 1, ADMIN, "0001 0000 0000 0004 'file'", false},
    {0x803A0000, 1, EITHER_PIN, "0001 03F8 0004 'file' 0010" BLOCK, false},

    {0x80400000, 1, USER, "0001 'new'", true},
    {0x80420000, 1, ANYONE, "0001 'con'", true},
    {0x80440000, 2, ANYONE, "0001 0001", false},
    {0x80460000, 1, ANYONE, "0001", false},
    {0x80480000, 1, USER, "0001 'con'", true},
    {0x804A0000, 1, ANYONE, "0001 'con'", true},
    {0x804C0000, 2, USER, "0001 0001 01 00000500 'new':1280", false},
    {0x804E0100, 2, ANYONE, "0001 0001", false},
    {0x80500000, 0, ANYONE, "", false},
    {0x80880000, 2, ANYONE, "0001 0001", false},

    {0x80540000, 2, USER, "0001 0001 0200", false},
    {0x80560000, 2, USER, "0001 0001" ECB "00000100 '':256 00000800" NONCE, false},
    {0x80580101, 2, USER, "0001 0001 'message'", true},
    {0x805A0000, 2, ANYONE, "0001 0001" ECB RSAPUB, false},
    {0x805E0101, 0, ANYONE, RSAPUB BOB "0100 '':256", false},
    {0x808A0000, 0, ANYONE, RSAPUB "00000100 '':255 02", false},

    {0x80700000, 2, USER, "0001 0001 00000100", false},
    {0x80720000, 2, USER, "0001 0001 00000001" ECB "00000100 00000020 '':32" SM2_XY CT, false},
    {0x80740200, 2, USER, "0001 0001 'digest':32", false},
    {0x80760000, 0, ANYONE, PUB "00000020 '':96", false},
    {0x80780000, 2, ANYONE, "0001 0001" PUB ECB, false},
    {0x807A0000, 0, ANYONE, PUB BOB, false},
    {0x80820000, 2, USER, "0001 0001" ECB BOB, false},
    {0x80840000, 2, USER, "0001 0001" ECB PUB PUB BOB BOB, false},
    {0x80860000, 2, USER, "0001 0001 00000001" PUB PUB BOB, false},
    {0x808C0100, 2, USER, "0001 0001" CT, false},
    {0x808E0000, 2, USER, "0001 0001" PUB SM2_D, false},
    {0x80C60000, 2, USER, "0001 0001" CT PUB, false},

    {0x80A00000, 2, USER, "0001 0001" ECB "00000078" CT, false},
    {0x80A20000, 2, ANYONE, "0001 0001" ECB "0010" BLOCK, false},
    {0x80C40000, 2, ANYONE, "0001 0001 0001", false},
    {0x80A40000, 2, ANYONE, INIT, false},
    {0x80A60000, 2, ANYONE, "0001 0001 0001" BLOCK, true},
    {0x80A80000, 2, ANYONE, "0001 0001 0001" BLOCK, true},
    {0x80AA0000, 2, ANYONE, "0001 0001 0001", true},
    {0x80AC0000, 2, ANYONE, INIT, false},
    {0x80AE0000, 2, ANYONE, "0001 0001 0001" BLOCK, true},
    {0x80B00000, 2, ANYONE, "0001 0001 0001" BLOCK, true},
    {0x80B20000, 2, ANYONE, "0001 0001 0001", true},
    {0x80BC0000, 2, ANYONE, "0001 0001 0001 00000410 0000 00000000", false},
    {0x80BE0000, 2, ANYONE, "0001 0001 0001" BLOCK, true},
    {0x80C00000, 2, ANYONE, "0001 0001 0001" BLOCK, true},
    {0x80C20000, 2, ANYONE, "0001 0001 0001", true},
    {0x80E80000, 2, ANYONE, "0001 0001 0001 00000008", true},
    {0x80EA0000, 2, ANYONE, "0001 0001 0001 'message'", true},
    {0x80EC0000, 2, ANYONE, "0001 0001 0001 'message'", true},
    {0x80EE0000, 2, ANYONE, "0001 0001 0001", true},

    {0x80B40001, 0, ANYONE, PUB BOB, false},
    {0x80B60000, 0, ANYONE, "'message'", true},
    {0x80B80000, 0, ANYONE, "'message'", true},
    {0x80BA0000, 0, ANYONE, "", true},

    {0x80F00000, 0, ANYONE, "00000800 '':1156 00000100 '':256", false},
    {0x80F10000, 0, ANYONE, "0200", false},
    {0x80F20000, 0, ANYONE, "00000100" SM2_D SM2_XY "'':32" BOB, false},
    {0x80F30000, 0, ANYONE, "0100", false},
    {0x80F40000, 0, ANYONE, "00000100" SM2_D "00000020 'digest':32", false},
    {0x80F60000, 0, ANYONE, ECB "0010" BLOCK "0000 00000000" NONCE, false},
    {0x80F80000, 0, ANYONE, ECB "0010" BLOCK "0000 00000000" NONCE, false},
    {0x80FA0000, 0, ANYONE, "00000008 0010" BLOCK BOB, false},
    {0x80FC0000, 0, ANYONE, "00000080 '':128 00000040 '':64 'digest':32", false},
    {0x80FE0000, 0, ANYONE, "00000080 '':128" BOB "00000000 00040800 00000070 '':112", false},

    {0x80C80200, 1, EITHER_PIN, "0001" B1, false},
    {0x80CA0200, 1, ANYONE, "0001", false},
    {0x80CC0100, 2, USER,
     "0001 0001 00000001" ECB "00000100 '':64 00000004 00000100 '':128" B1 BOB "'':64", false},
    {0x80CE0000, 2, USER, "0001 0001 'digest':32", false},
    {0x80D00100, 1, ANYONE, "0001" BOB "'digest':32 '':96", false},
    {0x80D20100, 1, ANYONE, "0001" ECB BOB, false},
    {0x80D40000, 2, USER, "0001 0001" ECB "'':64", false},
    {0x80D60100, 1, ANYONE, "0001" BOB "00000000" BOB, false},
    {0x80D80000, 2, USER, "0001 0001 00000000 00040800 '':96" BOB, false},
    {0x80DA0000, 2, USER, "0001 0001" ECB BOB, false},
    {0x80DC0000, 2, USER, "0001 0001" ECB B1 BOB, false},
    {0x80DE0000, 2, USER, "0001 0001 00000001" B1, false},
    {0x80E00000, 1, USER, "0001", false},

    {0x80E20000, 2, USER,
     "0001 0001" NONCE NONCE "00000008 '':8 00000008 '':8 00000008 00000100 00000100 00000080",
     false},
    {0x80E40000, 2, USER,
     "0001 0001 00000001 03 00000004 01020304" NONCE NONCE "0001 00000008 00000080 00000100",
     false},
    {0x80E60000, 2, USER,
     "0001 0001 0001 00000020 '':32 00000020 '':32 00000008 00000100 00000100 00000080 00000080 "
     "00000010 00000010",
     false},
};

static inline const sample *sample_of(uint32_t header)
{
    const sample *found = samples;
    while (found->header != header)
        found++;
    return found;
}

static inline uint8_t instruction_of(const sample *command)
{
    return (uint8_t)(command->header >> 16);
}

/* The private commands behind GM/T 0127, whose samples only get past the checks of access. */
static inline bool is_for_mobile(const sample *command)
{
    uint8_t ins = instruction_of(command);
    return ins == 0x1E || ins == 0x2A || ins == 0x2C || ins == 0x2E || ins == 0x3C || ins == 0x3E;
}

#endif
