; SM9's field kernel for BMI2, ADX and AVX2. asm/sm9_kernel.h says what each function does.

%include "asm/x86/elf.inc"
%include "asm/x86/sm9_field.inc"

%define N 32     ; bytes in a number
%define LOOSE 40 ; and in one of five limbs

; Ends a loop over rcx numbers at rdi and rsi, and at any other register named.
%macro next_number 1-2
    store_four rdi
    add rdi, N
    add rsi, N
    %if %0 == 2
        add %2, N
    %endif
    dec rcx
    jnz %1
%endmacro

function smx_sm9_adx_add
    open_frame 0, r14
    mov r14, rdx
.each:
    xor t4, t4
    four mov, mov, rsi
    four add, adc, r14
    adc t4, 0
    reduce_under_2p
    next_number .each, r14
    close_frame

function smx_sm9_adx_sub
    open_frame 0, r14
    mov r14, rdx
.each:
    four mov, mov, rsi
    four sub, sbb, r14
    add_prime_if_borrowed
    next_number .each, r14
    close_frame

function smx_sm9_adx_scale
    open_frame 0, r14
    mov r14, rdx
.each:
    mov rdx, r14
    first_row rsi
    settle
    next_number .each
    close_frame

function smx_sm9_adx_wrap
    open_frame 0
    mov rcx, rdx
.each:
    xor t0, t0
    xor t1, t1
    xor t2, t2
    xor t3, t3
    xor t4, t4
    four sub, sbb, rsi
    add_prime_if_borrowed
    double_five
    reduce_under_2p
    next_number .each
    close_frame

function smx_sm9_adx_mul
    open_frame 0
    mov rcx, rdx
    sum_of_products rsi, rcx
    reduce_under_2p
    store_four rdi
    close_frame

; The constant term waits at rsp until the inputs have been read.
%macro store_fp2 0
    store_four rdi + N
    four mov, mov, rsp
    store_four rdi
%endmacro

function smx_sm9_adx_mul2
    open_frame N
    mov rcx, rdx
    wrapped_factor rsp, rcx + N
    sum_of_products rsi, rcx, rsi + N, rsp
    reduce_under_4p
    store_four rsp
    sum_of_products rsi, rcx + N, rsi + N, rcx
    reduce_under_4p
    store_fp2
    close_frame

function smx_sm9_adx_square2
    open_frame N
    wrapped_factor rsp, rsi + N
    sum_of_products rsi, rsi, rsi + N, rsp
    reduce_under_4p
    store_four rsp
    sum_of_products rsi, rsi + N
    double_five
    reduce_under_4p
    store_fp2
    close_frame

function smx_sm9_adx_mul4
    open_frame 7 * N, r14
    mov rcx, rdx
    %assign i 0
    %rep 4
        four mov, mov, rcx + i * N
        store_four rsp + (3 + i) * N
        %if i
            wrapped_factor rsp + (i - 1) * N, rcx + i * N
        %endif
        %assign i i + 1
    %endrep
    lea rcx, [rsp + 3 * N]
    lea r14, [rdi + 4 * N]
.each:
    sum_of_products rsi, rcx, rsi + N, rcx - N, rsi + 2 * N, rcx - 2 * N, rsi + 3 * N, rcx - 3 * N
    reduce_under_4p
    store_four rdi
    add rcx, N
    add rdi, N
    cmp rdi, r14
    jne .each
    close_frame

; Squares the element of Fp4 at rsi into four loose numbers at rcx. Those at odd powers of v are
; half of what they should be, and under 3p; the others are under 4p.
%define wrapped2 rsp
%define wrapped3 rsp + N
%define doubled0 rsp + 2 * N
%define doubled1 rsp + 3 * N
align 32
square_loosely:
    sub rsp, 4 * N
    wrapped_factor wrapped3, rsi + 3 * N
    wrapped_factor wrapped2, rsi + 2 * N
    doubled doubled0, rsi
    doubled doubled1, rsi + N
    sum_of_products rsi, rsi + 3 * N, rsi + N, rsi + 2 * N
    store_five rcx + 3 * LOOSE
    sum_of_products rsi, rsi + N, rsi + 2 * N, wrapped3
    store_five rcx + LOOSE
    sum_of_products rsi, rsi, rsi + 2 * N, wrapped2, doubled1, wrapped3
    store_five rcx
    sum_of_products rsi + N, rsi + N, rsi + 3 * N, wrapped3, doubled0, rsi + 2 * N
    store_five rcx + 2 * LOOSE
    add rsp, 4 * N
    ret

function smx_sm9_adx_square4
    open_frame 4 * LOOSE
    mov rcx, rsp
    call square_loosely
    %assign i 0
    %rep 4
        five mov, mov, rsp + i * LOOSE
        %if i % 2
            double_five
            settle
        %else
            reduce_under_4p
        %endif
        store_four rdi + i * N
        %assign i i + 1
    %endrep
    close_frame

; at_even_power F, Y: f = 3y - 2f
%macro at_even_power 2
    five mov, mov, %2
    five add, adc, prime
    four sub, sbb, %1
    sbb t4, 0
    double_five
    five add, adc, %2
    settle
    store_four %1
%endmacro

; at_odd_power F, H: f = 6h + 2f
%macro at_odd_power 2
    five mov, mov, %2
    double_five
    five add, adc, %2
    four add, adc, %1
    adc t4, 0
    double_five
    settle
    store_four %1
%endmacro

; The squares of the coefficients (a, b, c) go to the stack as (a^2, v c^2, b^2). For the product
; with v, c^2 goes one place up, and its top number wraps round.
function smx_sm9_adx_cyclotomic_square
    open_frame 12 * LOOSE
    lea rsi, [rdi + 8 * N]
    lea rcx, [rsp + 5 * LOOSE]
    call square_loosely
    five mov, mov, three_primes
    five sub, sbb, rsp + 8 * LOOSE
    double_five
    store_five rsp + 4 * LOOSE
    lea rsi, [rdi + 4 * N]
    lea rcx, [rsp + 8 * LOOSE]
    call square_loosely
    mov rsi, rdi
    mov rcx, rsp
    call square_loosely
    %assign i 0
    %rep 12
        %assign place (i + 4) % 12 ; in the order that the squares were made
        %if (place / 4 + place) % 2
            at_odd_power rdi + place * N, rsp + place * LOOSE
        %else
            at_even_power rdi + place * N, rsp + place * LOOSE
        %endif
        %assign i i + 1
    %endrep
    close_frame

; The loop of a product with a line: l is at rsi, and a[k] and b[k] at r14 and rcx.
%macro open_line 0
    open_frame 0, r14, r15
    mov r14, rdx
    mov r15d, 4
%endmacro

%macro close_line 1
    settle
    store_four rdi
    add rdi, N
    add rcx, N
    add r14, N
    dec r15d
    jnz %1
    close_frame
%endmacro

function smx_sm9_adx_by_line
    open_line
.each:
    sum_of_products rsi, rcx, rsi + N, rcx - 2 * N, rsi + 2 * N, r14 - N, \
        rsi + 3 * N, r14 - 3 * N, rsi + 4 * N, r14, rsi + 5 * N, r14 - 2 * N
    close_line .each

function smx_sm9_adx_by_monic_line
    open_line
.each:
    sum_of_products rsi, rcx, rsi + N, rcx - 2 * N, rsi + 2 * N, r14, rsi + 3 * N, r14 - 2 * N
    four add, adc, r14 - N
    adc t4, 0
    close_line .each

; Gathers elements of this many numbers in ymm0 and up. ymm15 counts down from the index.
%macro scan 1
    %assign i 0
    %rep %1
        vpxor xmm%[i], xmm%[i], xmm%[i]
        %assign i i + 1
    %endrep
%%each:
    vpcmpeqd ymm13, ymm15, ymm14
    vpaddd ymm15, ymm15, ymm14
    %assign i 0
    %rep %1
        vpand ymm12, ymm13, [rdx + i * N]
        vpor ymm%[i], ymm%[i], ymm12
        %assign i i + 1
    %endrep
    add rdx, %1 * N
    dec rcx
    jnz %%each
    %assign i 0
    %rep %1
        vmovdqu [rsi + i * N], ymm%[i]
        %assign i i + 1
    %endrep
    vzeroupper
    ret
%endmacro

function smx_sm9_adx_lookup
    vmovd xmm15, r8d
    vpbroadcastd ymm15, xmm15
    vpcmpeqd ymm14, ymm14, ymm14
    vpaddd ymm15, ymm15, ymm14
    cmp edi, 6
    je .g2
    ja .gt
    scan 3
.g2:
    scan 6
.gt:
    scan 12
