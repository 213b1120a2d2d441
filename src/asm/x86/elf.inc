; Starts every nasm file: position-independent code, a non-executable stack and the CET marks.

default rel

section .note.GNU-stack noalloc noexec nowrite progbits

section .note.gnu.property note alloc noexec align=8
    dd 4, 16, 5                 ; name size, data size, NT_GNU_PROPERTY_TYPE_0
    db "GNU", 0
    dd 0xc0000002, 4, 3, 0      ; X86_FEATURE_1_AND: indirect branch tracking and shadow stack

; A function that C may call, through a pointer too, and that the library does not export.
%macro function 1
    global %1:function hidden
    align 32
%1:
    endbr64
%endmacro

section .text
