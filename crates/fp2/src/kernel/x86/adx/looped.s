# Word loops with MULX, ADCX and ADOX, for any length. Their branches depend on lengths alone.
#
# A product is cut into *blocks* of K words of one factor. A block meets each word of the other
# factor in a *row*, and the K words that the row leaves unfinished stay in a *window* of registers.

.set .LBLOCK, {block}

.ifndef .Lfp2_loop_macros
.set .Lfp2_loop_macros, 1

# Column j of a row. The word below gets the low half of rdx * block[j] on the CF chain. The high half
# becomes this word, and gets the word above on the OF chain: so the window moves down by one.
.macro fp2_loop_column j, below, word, above
  .if \j < .LBLOCK
    mulx \word, rax, [rcx+8*\j]
    adcx \below, rax
    .if \j == .LBLOCK-1
      adox \word, rbp
      adcx \word, rbp
    .else
      adox \word, \above
    .endif
  .endif
.endm

# (rbx, window) = (rbx, the upper words of the window) + rdx * block, where rbp is zero.
.macro fp2_loop_row
  fp2_loop_column 0, rbx, r8, r9
  fp2_loop_column 1, r8, r9, r10
  fp2_loop_column 2, r9, r10, r11
  fp2_loop_column 3, r10, r11, r12
  fp2_loop_column 4, r11, r12, r13
  fp2_loop_column 5, r12, r13, r14
  fp2_loop_column 6, r13, r14, r15
  fp2_loop_column 7, r14, r15, rbp
.endm

# Runs `then register, offset` on each word of the window.
.macro fp2_loop_window then
  .set .LAT, 0
  .irp register, r8, r9, r10, r11, r12, r13, r14, r15
    .if .LAT < 8*.LBLOCK
      \then \register, .LAT
    .endif
    .set .LAT, .LAT+8
  .endr
.endm

.macro fp2_loop_clear register, offset
  xor \register, \register
.endm

.macro fp2_loop_load register, offset
  mov \register, [rdi+\offset]
.endm

.macro fp2_loop_store register, offset
  mov [rdi+\offset], \register
.endm

# The frame: the quotient's block, then the end of the rows, the place of the last window, and -1/p.
.set .LEND, 64
.set .LLAST, 72
.set .LINVERSE, 80

# (sum, rows, count, block, last): adds rows * block to `count` words of the sum, and writes the K
# words above them to `last`.
#
# With `reduces` the rows are those of p, and the fourth argument is -1/p. The block is then the
# Montgomery quotient that clears K words of the sum, and the first K rows find it word by word.
.macro fp2_loop_rows reduces
  fp2_unwind .cfi_startproc
  .irp register, rbx, rbp, r12, r13, r14, r15
    fp2_push \register
  .endr
  fp2_grow_stack 88
  lea rax, [rsi+8*rdx]
  mov [rsp+.LEND], rax
  mov [rsp+.LLAST], r8
  .if \reduces
    mov [rsp+.LINVERSE], rcx
    mov rcx, rsi
    fp2_loop_window fp2_loop_load
    .set .LROW, 0
    .rept .LBLOCK
      mov rdx, r8
      imul rdx, [rsp+.LINVERSE]
      mov [rsp+8*.LROW], rdx
      mov rbx, r8
      xor ebp, ebp
      fp2_loop_row
      .set .LROW, .LROW+1
    .endr
    mov rcx, rsp
    add rsi, 8*.LBLOCK
    add rdi, 8*.LBLOCK
  .else
    fp2_loop_window fp2_loop_clear
  .endif
  .p2align 5
2:
  mov rdx, [rsi]
  mov rbx, [rdi]
  xor ebp, ebp
  adox rbx, r8
  fp2_loop_row
  mov [rdi], rbx
  add rsi, 8
  add rdi, 8
  cmp rsi, [rsp+.LEND]
  jne 2b
  mov rdi, [rsp+.LLAST]
  fp2_loop_window fp2_loop_store
  fp2_grow_stack -88
  .irp register, r15, r14, r13, r12, rbp, rbx
    fp2_pop \register
  .endr
  ret
  fp2_unwind .cfi_endproc
.endm

.macro fp2_loop_add offset
  mov r8, [r11+\offset]
  adc r8, [rsi+\offset]
.endm

.macro fp2_loop_sub offset
  mov r8, [r11+\offset]
  sbb r8, [rsi+\offset]
.endm

# A product with 0 or 1 masks the addend, and leaves the carry flag alone.
.macro fp2_loop_add_if offset
  mulx r9, r8, [rsi+\offset]
  adc r8, [r11+\offset]
.endm

# Runs `step` on some words, stores them, and moves on. It leaves the carry flag alone.
.macro fp2_loop_steps step, words
  .set .LAT, 0
  .rept \words
    \step .LAT
    mov [rdi+.LAT], r8
    .set .LAT, .LAT+8
  .endr
  .irp pointer, rdi, rsi, r11
    lea \pointer, [\pointer+.LAT]
  .endr
  dec rcx
.endm

# (out, right, bit, count, left) -> carry: `step` on each word, singly and then four at a time.
.macro fp2_loop_chain step
  fp2_unwind .cfi_startproc
  mov r11, r8
  mov r10, rcx
  shr r10, 2
  xor eax, eax
  and ecx, 3
  jz 3f
2:
  fp2_loop_steps \step, 1
  jnz 2b
3:
  mov rcx, r10
  jrcxz 5f
4:
  fp2_loop_steps \step, 4
  jnz 4b
5:
  setc al
  ret
  fp2_unwind .cfi_endproc
.endm

.endif
