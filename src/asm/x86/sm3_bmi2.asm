; The SM3 compression function (GB/T 32905 section 5.3) for one message: the rounds in general
; registers with BMI2, and the message schedule beside them in AVX.
;
; The chain from one E to the next is an add, a rotate, an add, and then the rotate and two XORs of
; P0: six cycles. From round 16 on, GG makes that seven. There are two forms of a round:
;
; - The wide one also keeps E as two shares, E = E1 ^ E2, which are ready before it is, and starts GG
;   from those. That saves the cycle on a core with six integer units.
; - The lean one has four instructions fewer, which counts for more on any other core. Their order
;   is the quickest that a search found on Zen 3.

%include "asm/x86/elf.inc"

%define state rdi
%define input rsi
%define blocks rdx

; ---- The message schedule ----
;
; It takes three words a step, since W(j) depends on W(j - 3). Step k serves rounds 3k to 3k + 2.
; It computes `near`, the words from W(3k), and `far`, the words from W(3k + 4), and stores W and W'
; in a ring of slots on the stack. near3 is the `near` of three steps ago, and so on.

%assign STEPS 22
%assign LOADED_STEPS 4                  ; these only read the block; the schedule keeps that lead
%assign SLOTS STEPS / 2                 ; so the next block starts at slot 0 again

%define SLOT(k) rsp + 32 * ((k) % SLOTS)
%define W(j) [SLOT((j) / 3) + 4 * ((j) % 3)]
%define W_PRIME(j) [SLOT((j) / 3) + 4 * ((j) % 3) + 16]

%define swap_bytes xmm14
%define rotate_by_8 xmm15

%macro name_vectors 9
    %xdefine near0 %1
    %xdefine near1 %2
    %xdefine near2 %3
    %xdefine near3 %4
    %xdefine near4 %5
    %xdefine far0 %6
    %xdefine far1 %7
    %xdefine far2 %8
    %xdefine far3 %9
%endmacro

%macro end_step 1
    vpxor xmm9, near0, far0
    vmovdqa [SLOT(%1)], near0
    vmovdqa [SLOT(%1) + 16], xmm9
    name_vectors near4, near0, near1, near2, near3, far3, far0, far1, far2
%endmacro

%macro load_step 1
    %if %1 == 0
        name_vectors xmm0, xmm1, xmm2, xmm3, xmm4, xmm5, xmm6, xmm7, xmm8
    %endif
    vmovdqu near0, [input + 12 * %1]
    %if %1 < 3
        vmovdqu far0, [input + 12 * %1 + 16]
    %else
        vpshufd far0, [input + 48], 0b111001 ; W(13) to W(15), without reading past the block
    %endif
    vpshufb near0, near0, swap_bytes
    vpshufb far0, far0, swap_bytes
    end_step %1
%endmacro

; Step %1 comes in three parts, %2, to spread it over three rounds.
%macro expand_step 2
    %if %2 == 0
        vpslld xmm9, far1, 15
        vpsrld xmm10, far1, 17
        vpxor xmm11, near4, far3
        vpxor xmm9, xmm9, xmm11
        vpxor xmm9, xmm9, xmm10         ; x = W(j - 16) ^ W(j - 9) ^ rol(W(j - 3), 15)
        vpslldq near0, far2, 4
        vpalignr near0, far1, near0, 12
    %elif %2 == 1
        vpslld xmm10, xmm9, 15
        vpsrld xmm11, xmm9, 17
        vpslld xmm12, near3, 7
        vpsrld xmm13, near3, 25
        vpxor xmm12, xmm12, far2
        vpxor xmm12, xmm12, xmm13
        vpxor xmm9, xmm9, xmm12         ; x ^ rol(W(j - 13), 7) ^ W(j - 6)
    %else
        vpor xmm10, xmm10, xmm11        ; rol(x, 15)
        vpshufb xmm11, xmm10, rotate_by_8
        vpxor xmm9, xmm9, xmm10
        vpxor far0, xmm9, xmm11
        end_step %1
    %endif
%endmacro

; ---- The rounds ----
;
; No word is moved: the registers change names instead.

%define E1 ebx
%define E2 ebp
%define A12 eax
%define SS1 ecx

%macro name_words 9
    %xdefine A %1
    %xdefine B %2
    %xdefine C %3
    %xdefine D %4
    %xdefine E %5
    %xdefine F %6
    %xdefine G %7
    %xdefine H %8
    %xdefine SPARE %9
%endmacro

%macro set_constant 1
    %if %1 < 16
        %assign constant 0x79cc4519 << %1
    %else
        %assign constant 0x7a879d8a << (%1 % 32)
    %endif
    %assign constant (constant | constant >> 32) & 0xffffffff
%endmacro

%macro lean_round 1
    rorx A12, A, 32 - 12
    rorx SPARE, F, 32 - 19              ; the next G
    xor F, G
    %if %1 < 16
        xor F, E
    %else
        and F, E                        ; GG = E & (F ^ G) ^ G
    %endif
    lea SS1, [A12 + E + constant]
    add H, W(%1)
    %if %1 >= 16
        xor F, G
    %endif
    add H, F

    rorx F, B, 32 - 9                   ; the next C
    xor B, C
    %if %1 < 16
        xor B, A
        add D, W_PRIME(%1)
    %else
        andn E1, B, C                   ; FF = (B & C) + (A & (B ^ C))
        and B, A
        add D, W_PRIME(%1)
        add D, E1
    %endif
    rorx SS1, SS1, 32 - 7
    add D, B
    add H, SS1                          ; TT2

    rorx E2, H, 32 - 9
    rorx E1, H, 32 - 17
    xor H, E1
    xor A12, SS1                        ; SS2
    add D, A12                          ; TT1, the next A
    xor H, E2                           ; P0(TT2), the next E
%endmacro

%macro wide_round 1
    rorx SPARE, F, 32 - 19              ; the next G
    add D, W_PRIME(%1)
    add H, W(%1)
    xor F, G
    %if %1 < 16
        xor F, E
        add H, F
    %else
        and E2, F                       ; GG = (E1 ^ E2) & (F ^ G) ^ G
        and E1, F
        xor E2, G
        xor E1, E2
        add H, E1
    %endif

    rorx A12, A, 32 - 12
    lea SS1, [A12 + constant]
    add SS1, E
    rorx F, B, 32 - 9                   ; the next C
    rorx SS1, SS1, 32 - 7
    add H, SS1                          ; TT2

    xor B, C
    %if %1 < 16
        xor B, A
    %else
        andn E1, B, C                   ; FF = (B & C) + (A & (B ^ C))
        add D, E1
        and B, A
    %endif
    add D, B
    xor A12, SS1                        ; SS2

    mov E2, H
    rorx E1, H, 32 - 17
    rorx SS1, H, 32 - 9
    xor E1, SS1
    add D, A12                          ; TT1, the next A
    xor H, E1                           ; P0(TT2), the next E
%endmacro

%macro load_state 8
    %assign i 0
    %rep 8
        mov %1, [state + 4 * i]
        %assign i i + 1
        %rotate 1
    %endrep
%endmacro

%macro xor_into_state 8
    %assign i 0
    %rep 8
        xor %1, [state + 4 * i]
        mov [state + 4 * i], %1
        %assign i i + 1
        %rotate 1
    %endrep
%endmacro

%define blocks_left qword [rsp + 32 * SLOTS]
%define caller_stack [rsp + 32 * SLOTS + 8]

; void %1(uint32_t state[8], const uint8_t *input, size_t blocks), with rounds of the form %2.
%macro compress_function 2
function %1
    push rbx
    push rbp
    push r12
    push r13
    push r14
    push r15
    mov rax, rsp
    sub rsp, 32 * SLOTS + 16
    and rsp, -32
    mov caller_stack, rax
    mov blocks_left, blocks
    vmovdqa swap_bytes, [swap_bytes_order]
    vmovdqa rotate_by_8, [rotate_by_8_order]
    %assign k 0
    %rep LOADED_STEPS
        load_step k
        %assign k k + 1
    %endrep

    ; On Zen 5, a loop this long that is first entered through padding costs 300 cycles a call more.
    jmp .block
    align 64
.block:
    name_words r8d, r9d, r10d, r11d, r12d, r13d, r14d, r15d, edx
    load_state A, B, C, D, E, F, G, H
    %assign SCHEDULE_ENDS 3 * (STEPS - LOADED_STEPS)
    %assign j 0
    %rep 64
        set_constant j
        %2 j
        name_words D, A, F, C, H, E, SPARE, G, B
        %if j < SCHEDULE_ENDS
            expand_step (j / 3 + LOADED_STEPS), (j % 3)
        %elif j == SCHEDULE_ENDS        ; load the next block early, or the last one again
            lea rax, [input + 64]
            sub blocks_left, 1
            cmovnz input, rax
        %elif j <= SCHEDULE_ENDS + LOADED_STEPS
            load_step (j - SCHEDULE_ENDS - 1)
        %endif
        %assign j j + 1
    %endrep
    xor_into_state A, B, C, D, E, F, G, H
    cmp blocks_left, 0
    jne .block

    vpxor xmm0, xmm0, xmm0
    %assign k 0
    %rep SLOTS
        vmovdqa [SLOT(k)], ymm0
        %assign k k + 1
    %endrep
    mov rsp, caller_stack
    pop r15
    pop r14
    pop r13
    pop r12
    pop rbp
    pop rbx
    ret
%endmacro

compress_function smx_sm3_compress_bmi2, lean_round
compress_function smx_sm3_compress_bmi2_wide, wide_round

section .rodata
align 16
swap_bytes_order:  db 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12
rotate_by_8_order: db 3, 0, 1, 2, 7, 4, 5, 6, 11, 8, 9, 10, 15, 12, 13, 14
