; The SM2 kernel for MULX, ADX and AVX2. asm/sm2_kernel.h has the contracts, and sm2/portable.c the
; formulas. Here they are ordered so that no product needs the one just before it: the CPU then
; overlaps each reduction with the next multiplication.

%include "asm/x86/elf.inc"
%include "asm/x86/sm2_field.inc"

%define X rdi
%define Y rdi + 32
%define Z rdi + 64

function smx_sm2_adx_mul
    enter_field 0
    mov rcx, rdx
    field_mul rsi, rcx
    store rdi, acc
    leave_field

function smx_sm2_adx_square
    enter_field 0
    field_square rsi
    store rdi, acc
    leave_field

%define L rsp
%define T rsp + 32
%define YY rsp + 64
%define PRODUCT rsp + 96

function smx_sm2_adx_twice
    enter_field 160
.again:
    field_square Z
    field_sub_from X
    store L, low
    with_memory add, adc, acc, X
    wrap adc, acc               ; under 2^256 is enough for a factor
    store T, acc
    field_square Y
    store YY, acc
    field_mul L, T
    field_three_halves
    store L, acc
    field_mul Y, Z
    store Z, acc
    field_mul X, YY
    store T, acc
    field_square L
    field_sub acc, T
    field_sub acc, T
    store X, acc
    field_sub_from T
    store T, low
    wide_square YY
    wide_store PRODUCT
    wide_mul L, T
    wide_sub PRODUCT
    reduce_product
    store Y, acc
    dec esi
    jnz .again
    leave_field

%define X2 rsi
%define Y2 rsi + 32
%define H rsp
%define R rsp + 32
%define V rsp + 64

; Sets x and y from H, R and V = H^2, and leaves H cubed.
%macro finish_addition 0
    field_mul H, V
    store H, acc
    field_mul X, V
    store V, acc
    field_square R
    field_sub acc, H
    field_sub acc, V
    field_sub acc, V
    store X, acc
    field_sub_from V
    store V, low
    wide_mul Y, H
    wide_store PRODUCT
    wide_mul R, V
    wide_sub PRODUCT
    reduce_product
    store Y, acc
%endmacro

function smx_sm2_adx_add
    enter_field 160
    field_square Z
    store V, acc
    field_mul Y2, Z
    store R, acc
    field_mul X2, V
    field_sub acc, X
    store H, acc
    field_mul V, R
    field_sub acc, Y
    store R, acc
    field_square H
    store V, acc
    field_mul Z, H
    store Z, acc
    finish_addition
    leave_field

; The same, for a sum that keeps z^2 and z^3 in place of z, which saves a squaring.
%define ZZ rdi + 64
%define ZZZ rdi + 96

function smx_sm2_adx_add_xyzz
    enter_field 160
    field_mul X2, ZZ
    field_sub acc, X
    store H, acc
    field_mul Y2, ZZZ
    field_sub acc, Y
    store R, acc
    field_square H
    store V, acc
    field_mul ZZ, V
    store ZZ, acc
    finish_addition
    field_mul ZZZ, H
    store ZZZ, acc
    leave_field

; rdi = result, rsi = row, rdx = count, ecx = digit
function smx_sm2_adx_lookup
    mov eax, ecx
    sar eax, 31
    xor eax, ecx
    shr eax, 1
    vmovd xmm0, eax
    vpbroadcastd ymm0, xmm0     ; the index, counted down as the entries pass
    vpcmpeqd ymm1, ymm1, ymm1
    vpxor xmm2, xmm2, xmm2
    vpaddd ymm3, ymm1, ymm1
    vpxor xmm4, xmm4, xmm4      ; x and y of the even entries
    vpxor xmm5, xmm5, xmm5
    vpxor xmm6, xmm6, xmm6      ; and of the odd ones
    vpxor xmm7, xmm7, xmm7
    vpsubd ymm1, ymm2, ymm1
.pair:
    vpcmpeqd ymm8, ymm0, ymm2
    vpcmpeqd ymm9, ymm0, ymm1
    vpaddd ymm0, ymm0, ymm3
    vpand ymm10, ymm8, [rsi]
    vpand ymm8, ymm8, [rsi + 32]
    vpand ymm11, ymm9, [rsi + 64]
    vpand ymm9, ymm9, [rsi + 96]
    vpor ymm4, ymm4, ymm10
    vpor ymm5, ymm5, ymm8
    vpor ymm6, ymm6, ymm11
    vpor ymm7, ymm7, ymm9
    sub rsi, -128
    sub rdx, 2
    jnz .pair
    vpor ymm4, ymm4, ymm6
    vpor ymm5, ymm5, ymm7
    vmovdqu [X], ymm4
    vmovdqu [Y], ymm5
    vzeroupper

    ; No point has y = 0, so p - y is below p.
    load low, prime
    with_memory sub, sbb, low, Y
    test ecx, ecx
    with_memory cmovns, cmovns, low, Y
    store Y, low
    ret
