; Arithmetic modulo SM2's prime p = 2^256 - 2^224 - 2^96 + 2^64 - 1, as macros over MULX and ADX.
;
; A number lives in memory, at an address such as `rdi + 32`, or in one of two sets of registers,
; `low` and `acc`. Numbers are below p unless a macro says otherwise. Every macro may change rax,
; rbx, rcx, rdx and `low`, and needs rbp to hold 32.

%define low0 r8
%define low1 r9
%define low2 r10
%define low3 r11
%define acc0 r12
%define acc1 r13
%define acc2 r14
%define acc3 r15

section .rodata align=32
prime:   dq -1, 0xffffffff00000000, -1, 0xfffffffeffffffff
two_32:  dq 1 << 32
section .text

; `bytes` of temporaries at rsp.
%macro enter_field 1
    %assign frame_bytes %1
    push rbx
    push rbp
    push r12
    push r13
    push r14
    push r15
    %if frame_bytes
        sub rsp, frame_bytes
    %endif
    mov ebp, 32
%endmacro

%macro leave_field 0
    %if frame_bytes
        add rsp, frame_bytes
    %endif
    pop r15
    pop r14
    pop r13
    pop r12
    pop rbp
    pop rbx
    ret
%endmacro

; with_memory FIRST, REST, SET, ADDRESS: one instruction on the lowest limb, another on the rest.
%macro with_memory 4
    %1 %{3}0, [%4]
    %2 %{3}1, [%4 + 8]
    %2 %{3}2, [%4 + 16]
    %2 %{3}3, [%4 + 24]
%endmacro

%macro with_registers 4
    %1 %{3}0, %{4}0
    %2 %{3}1, %{4}1
    %2 %{3}2, %{4}2
    %2 %{3}3, %{4}3
%endmacro

%macro load 2
    with_memory mov, mov, %1, %2
%endmacro

%macro store 2
    mov [%1], %{2}0
    mov [%1 + 8], %{2}1
    mov [%1 + 16], %{2}2
    mov [%1 + 24], %{2}3
%endmacro

; wrap adc|sbb, SET: after a carry or a borrow out of the set, adds or subtracts what 2^256 is
; worth, 2^224 + 2^96 - 2^64 + 1. The flag itself supplies the 1.
%macro wrap 2
    mov ebx, 0
    cmovc rbx, [two_32]
    sbb eax, eax                ; keeps the flag
    %1 %{2}0, 0
    %1 %{2}1, rax
    %1 %{2}2, 0
    %1 %{2}3, rbx
%endmacro

; Brings `acc`, with the carry flag above it, from under 2p to under p.
%macro reduce_sum 0
    setc al
    with_registers mov, mov, low, acc
    sub low0, -1
    sbb low1, [prime + 8]
    sbb low2, -1
    sbb low3, [prime + 24]
    sbb al, 0
    with_registers cmovnc, cmovnc, acc, low
%endmacro

; field_sub SET, ADDRESS
%macro field_sub 2
    with_memory sub, sbb, %1, %2
    wrap sbb, %1
%endmacro

; low = ADDRESS - acc
%macro field_sub_from 1
    load low, %1
    with_registers sub, sbb, low, acc
    wrap sbb, low
%endmacro

; acc = 3/2 acc
%macro field_three_halves 0
    ; Half of an odd number is its floor plus (p + 1) / 2 = 2^255 - 2^223 - 2^95 + 2^63. So add p
    ; if the number is odd, and shift the 257-bit sum.
    mov eax, acc0 %+ d
    and eax, 1
    neg rax
    mov rbx, rax
    mov rcx, rax
    and rbx, [prime + 8]
    and rcx, [prime + 24]
    with_registers mov, mov, low, acc
    xor edx, edx
    add low0, rax
    adc low1, rbx
    adc low2, rax
    adc low3, rcx
    adc edx, 0
    shrd low0, low1, 1
    shrd low1, low2, 1
    shrd low2, low3, 1
    shrd low3, rdx, 1
    with_registers add, adc, acc, low
    reduce_sum
%endmacro

; Two steps of Montgomery reduction on four limbs a, b, c, d, which become c, d, a, b. The lowest
; limb of p is -1, so the multiple of p that clears a and b has the limbs q = (a, b + a - 2^32 a).
; Above the lowest limb it adds q (2^192 + 1) and takes 2^32 q (2^128 + 1). The two copies of 2^32 q
; share a limb but no bit, so one chain of carries and one of borrows will do.
%macro reduce_pair 4
    shlx rax, %1, rbp
    mov rdx, %2
    add %2, %1
    sub %2, rax
    shrx rbx, %1, rbp
    shlx rcx, %2, rbp
    or rbx, rcx
    shrx rcx, %2, rbp           ; rax, rbx, rcx = 2^32 q
    add rdx, %1
    adc %3, %2
    adc %4, 0
    adc %1, 0
    adc %2, 0
    cmp rdx, rax
    sbb %3, rbx
    lea rax, [rax + rcx]
    sbb %4, rax
    sbb %1, rbx
    sbb %2, rcx
%endmacro

; acc = (acc 2^256 + low) / 2^256
%macro reduce_product 0
    reduce_pair low0, low1, low2, low3
    reduce_pair low2, low3, low0, low1
    with_registers add, adc, acc, low
    reduce_sum
%endmacro

; add_row ADDRESS, five limbs: adds rdx times the number to four limbs, and sets the fifth.
%macro add_row 6
    xor %6, %6
    mulx rbx, rax, [%1]
    adcx %2, rax
    adox %3, rbx
    mulx rbx, rax, [%1 + 8]
    adcx %3, rax
    adox %4, rbx
    mulx rbx, rax, [%1 + 16]
    adcx %4, rax
    adox %5, rbx
    mulx rbx, rax, [%1 + 24]
    adcx %5, rax
    adox %6, rbx
    adc %6, 0
%endmacro

; acc 2^256 + low = a b
%macro wide_mul 2
    mov rdx, [%2]
    mulx low1, low0, [%1]
    mulx low2, rax, [%1 + 8]
    add low1, rax
    mulx low3, rax, [%1 + 16]
    adc low2, rax
    mulx acc0, rax, [%1 + 24]
    adc low3, rax
    adc acc0, 0
    mov rdx, [%2 + 8]
    add_row %1, low1, low2, low3, acc0, acc1
    mov rdx, [%2 + 16]
    add_row %1, low2, low3, acc0, acc1, acc2
    mov rdx, [%2 + 24]
    add_row %1, low3, acc0, acc1, acc2, acc3
%endmacro

; acc 2^256 + low = a^2
%macro wide_square 1
    ; The six products of different limbs.
    mov rdx, [%1]
    mulx low2, low1, [%1 + 8]
    mulx low3, rax, [%1 + 16]
    add low2, rax
    mulx acc0, rax, [%1 + 24]
    adc low3, rax
    mulx rcx, low0, rdx
    mov rdx, [%1 + 24]
    mulx acc1, rax, [%1 + 8]
    adc acc0, rax
    mulx acc2, rax, [%1 + 16]
    adc acc1, rax
    adc acc2, 0
    mov rdx, [%1 + 8]
    mulx rbx, rax, [%1 + 16]
    add low3, rax
    adc acc0, rbx
    adc acc1, 0
    adc acc2, 0

    ; The carry chain doubles them while the overflow chain adds the squares.
    xor acc3, acc3
    adcx low1, low1
    adox low1, rcx
    mulx rbx, rax, rdx
    adcx low2, low2
    adox low2, rax
    adcx low3, low3
    adox low3, rbx
    mov rdx, [%1 + 16]
    mulx rbx, rax, rdx
    adcx acc0, acc0
    adox acc0, rax
    adcx acc1, acc1
    adox acc1, rbx
    mov rdx, [%1 + 24]
    mulx rbx, rax, rdx
    adcx acc2, acc2
    adox acc2, rax
    adcx acc3, acc3
    adox acc3, rbx
%endmacro

%macro wide_store 1
    store %1, low
    store %1 + 32, acc
%endmacro

; Takes a stored product from the one in registers, so that the two share a reduction.
%macro wide_sub 1
    with_memory sub, sbb, low, %1
    with_memory sbb, sbb, acc, %1 + 32
    wrap sbb, acc
%endmacro

; acc = a b / 2^256. One of the two may be any number under 2^256.
%macro field_mul 2
    wide_mul %1, %2
    reduce_product
%endmacro

; acc = a^2 / 2^256
%macro field_square 1
    wide_square %1
    reduce_product
%endmacro
