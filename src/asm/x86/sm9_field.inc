; Arithmetic modulo SM9's prime, as macros over MULX and ADX.
;
; The accumulator is t0 to t4, with t5 above them while products are summed. The names move round
; r8 to r13. Every macro may change those, rax, rbx, rdx and rbp. As p is 0.712 * 2^256, a sum of n
; products comes out of Montgomery's reduction under (1 + 0.712 n) p.

section .rodata align=32
prime:          dq 0xe56f9b27e351457d, 0x21f2934b1a7aeedb, 0xd603ab4ff58ec745, 0xb640000002a3a6f1, 0
two_primes:     dq 0xcadf364fc6a28afa, 0x43e5269634f5ddb7, 0xac07569feb1d8e8a, 0x6c80000005474de3, 1
three_primes:   dq 0xb04ed177a9f3d077, 0x65d7b9e14f70cc93, 0x820b01efe0ac55cf, 0x22c0000007eaf4d5, 2
minus_prime:    dq 0x1a9064d81caeba83, 0xde0d6cb4e5851124, 0x29fc54b00a7138ba, 0x49bffffffd5c590e
minus_inverse:  dq 0x892bc42c2f2ee42b ; -1 / p modulo 2^64
reciprocal:     dq 0x167980e0b        ; 2^288 / p, rounded down
section .text

%xdefine t0 r8
%xdefine t1 r9
%xdefine t2 r10
%xdefine t3 r11
%xdefine t4 r12
%xdefine t5 r13

; Divides by 2^64, once t0 is 0.
%macro drop_limb 0
    %xdefine dropped t0
    %xdefine t0 t1
    %xdefine t1 t2
    %xdefine t2 t3
    %xdefine t3 t4
    %xdefine t4 t5
    %xdefine t5 dropped
%endmacro

; open_frame BYTES, REGISTERS...: saves the accumulator's registers and these, and puts BYTES of
; temporaries at rsp.
%macro open_frame 1-*
    %assign frame_bytes %1
    %xdefine saved_registers rbx, rbp, r12, r13
    %rep %0 - 1
        %rotate 1
        %xdefine saved_registers saved_registers, %1
    %endrep
    push_all saved_registers
    %if frame_bytes
        sub rsp, frame_bytes
    %endif
%endmacro

%macro close_frame 0
    %if frame_bytes
        add rsp, frame_bytes
    %endif
    pop_all saved_registers
    ret
%endmacro

%macro push_all 1-*
    %rep %0
        push %1
        %rotate 1
    %endrep
%endmacro

%macro pop_all 1-*
    %rep %0
        %rotate -1
        pop %1
    %endrep
%endmacro

; four FIRST, REST, ADDRESS: one instruction on t0 and the lowest limb there, another on the rest.
%macro four 3
    %1 t0, [%3]
    %2 t1, [%3 + 8]
    %2 t2, [%3 + 16]
    %2 t3, [%3 + 24]
%endmacro

%macro five 3
    four %1, %2, %3
    %2 t4, [%3 + 32]
%endmacro

%macro store_four 1
    mov [%1], t0
    mov [%1 + 8], t1
    mov [%1 + 16], t2
    mov [%1 + 24], t3
%endmacro

%macro store_five 1
    store_four %1
    mov [%1 + 32], t4
%endmacro

%macro double_five 0
    add t0, t0
    adc t1, t1
    adc t2, t2
    adc t3, t3
    adc t4, t4
%endmacro

; subtract_if_fits CONSTANT, LIMBS IN, LIMBS OUT
%macro subtract_if_fits 3
    mov rax, t0
    mov rbx, t1
    mov rdx, t2
    mov t5, t3
    sub rax, [%1]
    sbb rbx, [%1 + 8]
    sbb rdx, [%1 + 16]
    sbb t5, [%1 + 24]
    %if %3 == 5
        mov rbp, t4
        sbb rbp, [%1 + 32]
        cmovnc t4, rbp
    %elif %2 == 5
        sbb t4, 0
    %endif
    cmovnc t0, rax
    cmovnc t1, rbx
    cmovnc t2, rdx
    cmovnc t3, t5
%endmacro

%macro add_prime_if_borrowed 0
    sbb rax, rax
    mov rbx, rax
    mov rdx, rax
    mov t5, rax
    and rax, [prime]
    and rbx, [prime + 8]
    and rdx, [prime + 16]
    and t5, [prime + 24]
    add t0, rax
    adc t1, rbx
    adc t2, rdx
    adc t3, t5
%endmacro

%macro reduce_under_2p 0
    subtract_if_fits prime, 5, 4
%endmacro

%macro reduce_under_4p 0
    subtract_if_fits two_primes, 5, 5
    reduce_under_2p
%endmacro

; For anything under 2^264. The top bits give a quotient that leaves at most a hair over p.
%macro settle 0
    mov rdx, t3
    shr rdx, 32
    shl t4, 32
    or rdx, t4
    mulx rdx, rax, [reciprocal]
    xor ebp, ebp
    add_product t0, t1, minus_prime
    add_product t1, t2, minus_prime + 8
    add_product t2, t3, minus_prime + 16
    mulx rbx, rax, [minus_prime + 24]
    adox t3, rax
    subtract_if_fits prime, 4, 4
%endmacro

; Adds rdx times one limb to two, on the two carry chains.
%macro add_product 3
    mulx rbx, rax, [%3]
    adox %1, rax
    adcx %2, rbx
%endmacro

; t0 to t4 = rdx times the number at ADDRESS
%macro first_row 1
    mulx t1, t0, [%1]
    mulx t2, rax, [%1 + 8]
    add t1, rax
    mulx t3, rax, [%1 + 16]
    adc t2, rax
    mulx t4, rax, [%1 + 24]
    adc t3, rax
    adc t4, 0
%endmacro

; add_row ADDRESS, MAY CARRY INTO t5
%macro add_row 2
    xor ebp, ebp
    add_product t0, t1, %1
    add_product t1, t2, %1 + 8
    add_product t2, t3, %1 + 16
    add_product t3, t4, %1 + 24
    adox t4, rbp
    %if %2
        adcx t5, rbp
        adox t5, rbp
    %endif
%endmacro

; sum_of_products A, B, A, B, ...: of numbers up to p at these addresses, with one Montgomery
; reduction woven through them. The result is in t0 to t4, not yet below p.
%macro sum_of_products 2-*
    xor t5, t5
    %assign offset 0
    %rep 4
        %assign term 0
        %rep %0 / 2
            mov rdx, [%2 + offset]
            %if offset == 0 && term == 0
                first_row %1
            %else
                add_row %1, term
            %endif
            %assign term term + 1
            %rotate 2
        %endrep
        mov rdx, t0
        imul rdx, [minus_inverse]
        add_row prime, 1
        drop_limb
        %assign offset offset + 8
    %endrep
%endmacro

; wrapped_factor TO, FROM: -2 times a number, but p rather than 0, which a factor may be.
%macro wrapped_factor 2
    four mov, mov, prime
    four sub, sbb, %2
    four sub, sbb, %2
    add_prime_if_borrowed
    store_four %1
%endmacro

%macro doubled 2
    xor t4, t4
    four mov, mov, %2
    double_five
    reduce_under_2p
    store_four %1
%endmacro
