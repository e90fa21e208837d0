# Montgomery arithmetic in Fp and Fp2 with MULX, ADCX and ADOX, for any prime of N = 3 to 12 words.
# The macros unroll at assembly time. For a named prime the output has no branch; for any prime of N
# words, it branches on the prime's shape to a reduction. The formulas are those of `montgomery.rs`.
#
# The *window* is N registers; word k of a value lives in number k mod N. A row of a product
# finishes its lowest word, which goes to the frame and frees a register for its highest. So a
# double-width value is its low half in the frame, and its high half in the window.
# rdx is the multiplier, and rcx:rax the product. An operand is a base and an offset in bytes.

.set .LN, {words}
.set .LANY_SHAPE, {any_shape}
.set .LZEROS, {zeros}
.set .LREDUNDANT, {redundant}
.set .LSPARE_BIT, {spare_bit}
.set .LSIZE, 8*.LN

# Offsets in the modulus.
.set .LZEROS_AT, {zeros_at}
.set .LMINUS_INVERSE, {minus_inverse_at}
.set .LREDUNDANT_AT, {redundant_at}
.set .LSPARE_BIT_AT, {spare_bit_at}
.set .LBOUND, {packed_at}
.set .LFACTOR_BOUND, .LBOUND+.LSIZE
.set .LREDUCER, .LFACTOR_BOUND+.LSIZE
.set .LP, .LREDUCER+.LSIZE
.set .LONE, .LP+.LSIZE

# Bases. Each argument is also the offset at which the frame keeps it when registers run out.
.set .LFRAME, -1
.set .LOUT, 0
.set .LA, 8
.set .LB, 16
.set .LMODULUS, 24

# The rest of the frame: a return address, five single-width values and four double-width ones.
.set .LRETURN, 32
.set .LX, 40
.set .LY, .LX+.LSIZE
.set .LZ, .LY+.LSIZE
.set .LHIGH, .LZ+.LSIZE
.set .LCOPY, .LHIGH+.LSIZE
.set .LT0, .LCOPY+.LSIZE
.set .LT1, .LT0+2*.LSIZE
.set .LT2, .LT1+2*.LSIZE
.set .LT3, .LT2+2*.LSIZE
.set .LFRAME_SIZE, .LT3+2*.LSIZE

.ifndef .Lfp2_macros
.set .Lfp2_macros, 1

# ---- Registers and addresses ------------------------------------------------------------------

# Runs `then register, args` with the window's register for word k.
.macro fp2_word k, then, args:vararg
    .set .LK, (\k)%.LN
    .if .LK < 4
        fp2_pick .LK, r8, r9, r10, r11, \then, \args
    .elseif .LK < 8
        fp2_pick .LK-4, rbx, rbp, r12, r13, \then, \args
    .else
        fp2_pick .LK-8, r14, r15, rsi, rdi, \then, \args
    .endif
.endm

.macro fp2_pick k, a, b, c, d, then, args:vararg
    .if \k == 0
        \then \a, \args
    .elseif \k == 1
        \then \b, \args
    .elseif \k == 2
        \then \c, \args
    .else
        \then \d, \args
    .endif
.endm

# Runs `then args, register` with the register that points at a base.
.macro fp2_base base, then, args:vararg
    .if \base == .LFRAME
        \then \args, rsp
    .elseif .LSPILLED
        \then \args, rcx
    .elseif \base == .LOUT
        \then \args, rdi
    .elseif \base == .LA
        \then \args, rsi
    .elseif .LMULTIPLIES && (\base == .LB)
        \then \args, r15
    .elseif .LMULTIPLIES
        \then \args, r14
    .elseif \base == .LB
        \then \args, rdx
    .else
        \then \args, rcx
    .endif
.endm

# Makes a base addressable, if it is in the frame.
.macro fp2_reach base
    .if .LSPILLED && (\base != .LFRAME)
        mov rcx, [rsp+\base]
    .endif
.endm

.macro fp2_read register, op, offset, pointer
    \op \register, [\pointer+\offset]
.endm

.macro fp2_write register, offset, pointer
    mov [\pointer+\offset], \register
.endm

.macro fp2_multiply high, low, offset, pointer
    mulx \high, \low, [\pointer+\offset]
.endm

.macro fp2_op register, op, base, offset
    fp2_base \base, fp2_read, \register, \op, \offset
.endm

.macro fp2_put register, base, offset
    fp2_base \base, fp2_write, \register, \offset
.endm

.macro fp2_mulx high, low, base, offset
    fp2_base \base, fp2_multiply, \high, \low, \offset
.endm

.macro fp2_twice register, op
    \op \register, \register
.endm

.macro fp2_into source, op, register
    \op \register, \source
.endm

# Runs `body args` with the symbol `index` set to from, ..., to - 1.
.macro fp2_for index, from, to, body:vararg
    .set \index, \from
    .rept \to-(\from)
        \body
        .set \index, \index+1
    .endr
.endm

# ---- Single-width values ----------------------------------------------------------------------

.macro fp2_chain_word op, base, offset
    fp2_word .LJ, fp2_op, \op, \base, \offset+8*.LJ
.endm

# window = window `op` operand, where `first` starts the carry chain and `rest` continues it.
.macro fp2_chain first, rest, base, offset
    fp2_reach \base
    fp2_for .LJ, 0, 1, fp2_chain_word \first, \base, \offset
    fp2_for .LJ, 1, .LN, fp2_chain_word \rest, \base, \offset
.endm

.macro fp2_load base, offset
    fp2_chain mov, mov, \base, \offset
.endm

.macro fp2_store_word base, offset
    fp2_word .LJ, fp2_put, \base, \offset+8*.LJ
.endm

.macro fp2_store base, offset
    fp2_reach \base
    fp2_for .LJ, 0, .LN, fp2_store_word \base, \offset
.endm

# Words 1 to ZEROS - 1 of p and of 2p are all ones, so one masked word serves them all.
.macro fp2_lift_word constant
    .if (.LJ <= 1) || (.LJ >= .LZEROS)
        .if .LJ > 0
            mov eax, 0
        .endif
        fp2_op rax, cmovc, .LMODULUS, \constant+8*.LJ
    .endif
    fp2_word .LJ, adox, rax
.endm

# Adds p or the bound if the carry flag is set. `sbb` keeps it and clears OF, which carries the sum.
.macro fp2_lift constant
    fp2_reach .LMODULUS
    sbb rax, rax
    fp2_for .LJ, 0, .LN, fp2_lift_word \constant
.endm

# Brings a window below twice the bound to below the bound. The carry flag is its top bit.
.macro fp2_reduce_once
    .if .LREDUNDANT
        fp2_chain sub, sbb, .LMODULUS, .LBOUND
    .else
        setc al
        fp2_chain sub, sbb, .LMODULUS, .LBOUND
        sbb al, 0
    .endif
    fp2_lift .LBOUND
.endm

# ---- Products ---------------------------------------------------------------------------------

# CF carries the low words of a row, and OF the high ones.
.macro fp2_column from, low
    fp2_mulx rcx, rax, .LROW_BASE, .LROW_OFFSET+8*.LJ
    fp2_word .LI+.LJ, adcx, rax
    .if .LJ == \from
        fp2_word .LI+.LJ, fp2_put, .LFRAME, \low+8*(.LI+.LJ)
        .if \from == 0
            fp2_word .LI, mov, 0
        .endif
    .endif
    fp2_word .LI+.LJ+1, adox, rcx
.endm

# Adds rdx * operand[from..] to the value at word I + from, and finishes that word.
.macro fp2_row from, low
    .if \from == 0
        xor eax, eax
    .else
        fp2_word .LI, fp2_twice, xor
    .endif
    fp2_for .LJ, \from, .LN, fp2_column \from, \low
    fp2_word .LI, adc, 0
.endm

.macro fp2_first_column from, low
    fp2_word .LJ+1, fp2_mulx, rax, .LROW_BASE, .LROW_OFFSET+8*.LJ
    .if .LJ == \from
        mov [rsp+\low+8*.LJ], rax
    .elseif .LJ == \from+1
        fp2_word .LJ, add, rax
    .else
        fp2_word .LJ, adc, rax
    .endif
.endm

# Row 0 finds the window empty, and needs one carry chain.
.macro fp2_first_row from, low
    fp2_for .LJ, \from, .LN, fp2_first_column \from, \low
    fp2_word .LN, adc, 0
.endm

.macro fp2_copy_word base, offset
    fp2_op rax, mov, \base, \offset+8*.LJ
    mov [rsp+.LCOPY+8*.LJ], rax
.endm

# Names the operand of the next rows. A row has no register left for a spilled base, so that is copied.
.macro fp2_rows_of base, offset, from=0
    .if .LSPILLED && (\base != .LFRAME)
        fp2_reach \base
        fp2_for .LJ, \from, .LN, fp2_copy_word \base, \offset
        .set .LROW_BASE, .LFRAME
        .set .LROW_OFFSET, .LCOPY
    .else
        .set .LROW_BASE, \base
        .set .LROW_OFFSET, \offset
    .endif
.endm

.macro fp2_product_row low, base, offset
    fp2_reach \base
    fp2_op rdx, mov, \base, \offset+8*.LI
    .if .LI == 0
        fp2_first_row 0, \low
    .else
        fp2_row 0, \low
    .endif
.endm

# (low, window) = first operand * second operand.
.macro fp2_product low, base1, offset1, base2, offset2
    fp2_rows_of \base2, \offset2
    fp2_for .LI, 0, .LN, fp2_product_row \low, \base1, \offset1
.endm

# Row I of a square's upper triangle finishes two words.
.macro fp2_triangle_row low
    fp2_op rdx, mov, .LROW_BASE, .LROW_OFFSET+8*.LI
    .if .LI == 0
        fp2_first_row 1, \low
    .else
        fp2_row .LI+1, \low
    .endif
    fp2_word 2*.LI+2, fp2_put, .LFRAME, \low+8*(2*.LI+2)
.endm

# Word k of twice the triangle (OF) plus the diagonal (CF), whose word is in `diagonal`.
.macro fp2_diagonal_word register, low, k, diagonal
    .if (\k > 0) && (\k < 2*.LN-1)
        mov \register, [rsp+\low+8*(\k)]
    .else
        mov \register, 0
    .endif
    adox \register, \register
    adcx \register, \diagonal
    .if \k < .LN
        mov [rsp+\low+8*(\k)], \register
    .endif
.endm

.macro fp2_diagonal low
    fp2_op rdx, mov, .LROW_BASE, .LROW_OFFSET+8*.LI
    mulx rcx, rax, rdx
    fp2_word 2*.LI, fp2_diagonal_word, \low, 2*.LI, rax
    fp2_word 2*.LI+1, fp2_diagonal_word, \low, 2*.LI+1, rcx
.endm

# (low, window) = operand^2, with N(N+1)/2 multiplications.
.macro fp2_self_product low, base, offset
    fp2_rows_of \base, \offset
    fp2_for .LI, 0, .LN-1, fp2_triangle_row \low
    xor eax, eax
    fp2_for .LI, 0, .LN, fp2_diagonal \low
.endm

.macro fp2_frame_word op, target, left, right
    mov rax, [rsp+\left+8*.LJ]
    \op rax, [rsp+\right+8*.LJ]
    mov [rsp+\target+8*.LJ], rax
.endm

# (target, window) = (left, window) - the double-width value stored at `right`.
.macro fp2_subtract_wide target, left, right
    fp2_for .LJ, 0, 1, fp2_frame_word sub, \target, \left, \right
    fp2_for .LJ, 1, .LN, fp2_frame_word sbb, \target, \left, \right
    fp2_chain sbb, sbb, .LFRAME, \right+.LSIZE
.endm

# ---- Montgomery reduction ---------------------------------------------------------------------

# If p + 1 is one word c times 2^(64(N-1)), the quotient is the low half but for its last word, and
# the whole reduction is one row by c.
.macro fp2_single_row_word low
    mulx rcx, rax, [rsp+\low+8*.LJ]
    .if .LJ == 0
        adcx rax, [rsp+\low+.LSIZE-8]
        mov [rsp+\low+.LSIZE-8], rax
    .else
        fp2_word .LJ-1, adcx, rax
    .endif
    fp2_word .LJ, adox, rcx
.endm

# Row I adds q * (p + 1) past its zero words, where q is word I as the earlier rows left it; or, for
# a prime of no shape, the multiple of p that clears word I.
.macro fp2_reduction_row low
    .if .LZEROS > 0
        mov rdx, [rsp+\low+8*.LI]
    .else
        fp2_reach .LMODULUS
        fp2_word .LI, fp2_into, mov, rdx
        fp2_op rdx, imul, .LMODULUS, .LMINUS_INVERSE
    .endif
    fp2_row .LZEROS, \low
.endm

# window = (low, window) / R, below 2p. The carry flag is its top bit.
.macro fp2_divide_by_r low
    .if (.LZEROS == .LN-1) && .LSPARE_BIT
        fp2_reach .LMODULUS
        fp2_op rdx, mov, .LMODULUS, .LREDUCER+.LSIZE-8
        xor eax, eax
        fp2_for .LJ, 0, .LN, fp2_single_row_word \low
        fp2_word .LN-1, adc, 0
    .else
        fp2_store .LFRAME, .LHIGH
        fp2_rows_of .LMODULUS, .LREDUCER, .LZEROS
        fp2_for .LJ, .LZEROS, .LN, fp2_chain_word mov, .LFRAME, \low
        fp2_for .LI, 0, .LN, fp2_reduction_row \low
        fp2_for .LJ, 0, .LZEROS, fp2_chain_word mov, .LFRAME, \low+.LSIZE
        fp2_chain add, adc, .LFRAME, .LHIGH
    .endif
    .endm

# window = (T3, window) / R, below the bound.
.macro fp2_reduce
  .if .LANY_SHAPE
    fp2_call_reduction
  .else
    fp2_divide_by_r .LT3
    .if !.LREDUNDANT
      fp2_reduce_once
    .endif
  .endif
.endm

.macro fp2_test_byte offset, pointer
  test byte ptr [\pointer+\offset], 1
.endm

# The reduction for .LZEROS zero words, if rax says that the prime has as many.
.macro fp2_reduction_case
  cmp eax, .LZEROS
  jb 3f
  .if .LZEROS == .LN-1
    fp2_base .LMODULUS, fp2_test_byte, .LSPARE_BIT_AT
    jz 3f
  .endif
  fp2_divide_by_r .LT3
  jmp 4f
3:
  .set .LZEROS, .LZEROS-1
.endm

# fp2_reduce for any shape, as a subroutine. It moves its return address to keep the caller's frame.
.macro fp2_reductions
  fp2_layout 1
  fp2_unwind .cfi_startproc
  pop qword ptr [rsp+.LRETURN]
  fp2_unwind .cfi_def_cfa_offset 0
  fp2_unwind .cfi_offset rip, .LRETURN
  fp2_reach .LMODULUS
  fp2_op rax, mov, .LMODULUS, .LZEROS_AT
  .set .LSPARE_BIT, 1
  .set .LZEROS, .LN-1
  .rept .LN-1
    fp2_reduction_case
  .endr
  fp2_divide_by_r .LT3
4:
  setc al
  fp2_reach .LMODULUS
  fp2_base .LMODULUS, fp2_test_byte, .LREDUNDANT_AT
  jnz 5f
  shr al, 1
  fp2_reduce_once
5:
  push qword ptr [rsp+.LRETURN]
  fp2_unwind .cfi_def_cfa_offset 8
  ret
  fp2_unwind .cfi_endproc
.endm

# ---- The kernels. Each may write over an operand. ---------------------------------------------

.macro fp2_add offset=0
    fp2_load .LA, \offset
    fp2_chain add, adc, .LB, \offset
    fp2_reduce_once
    fp2_store .LOUT, \offset
.endm

.macro fp2_sub offset=0
    fp2_load .LA, \offset
    fp2_chain sub, sbb, .LB, \offset
    fp2_lift .LBOUND
    fp2_store .LOUT, \offset
.endm

.macro fp2_unreduced_add offset
    fp2_load .LA, \offset
    fp2_chain add, adc, .LB, \offset
    fp2_store .LOUT, \offset
.endm

.macro fp2_unreduced_sub offset
    fp2_load .LA, \offset
    fp2_chain add, adc, .LMODULUS, .LBOUND
    fp2_chain sub, sbb, .LB, \offset
    fp2_store .LOUT, \offset
.endm

.macro fp2_add2
    fp2_add 0
    fp2_add .LSIZE
.endm

.macro fp2_sub2
    fp2_sub 0
    fp2_sub .LSIZE
.endm

.macro fp2_unreduced_add2
    fp2_unreduced_add 0
    fp2_unreduced_add .LSIZE
.endm

.macro fp2_unreduced_sub2
    fp2_unreduced_sub 0
    fp2_unreduced_sub .LSIZE
.endm

.macro fp2_mul
    fp2_product .LT3, .LA, 0, .LB, 0
  fp2_reduce
    fp2_store .LOUT, 0
.endm

.macro fp2_square
    fp2_self_product .LT3, .LA, 0
  fp2_reduce
  fp2_store .LOUT, 0
.endm

# The double-width square, with no modulus.
.macro fp2_plain_square
  fp2_self_product .LT3, .LA, 0
  fp2_store .LOUT, .LSIZE
  fp2_load .LFRAME, .LT3
  fp2_store .LOUT, 0
.endm

# frame[target] = the real part + the imaginary part, unreduced.
.macro fp2_sum target, base
    fp2_load \base, 0
    fp2_chain add, adc, \base, .LSIZE
    fp2_store .LFRAME, \target
.endm

# Karatsuba with lazy reduction: three products and two reductions.
.macro fp2_mul2
    fp2_product .LT1, .LA, .LSIZE, .LB, .LSIZE
    fp2_store .LFRAME, .LT1+.LSIZE
    fp2_sum .LX, .LA
    fp2_sum .LY, .LB
    fp2_product .LT0, .LA, 0, .LB, 0
    fp2_store .LFRAME, .LT0+.LSIZE

    # a0*b0 - a1*b1, plus p*R if that is negative.
    fp2_subtract_wide .LT3, .LT0, .LT1
    fp2_lift .LP
  fp2_reduce
    fp2_store .LOUT, 0

    fp2_product .LT2, .LFRAME, .LX, .LFRAME, .LY
    fp2_subtract_wide .LT2, .LT2, .LT0
    fp2_subtract_wide .LT3, .LT2, .LT1
  fp2_reduce
    fp2_store .LOUT, .LSIZE
.endm

.macro fp2_double first
    fp2_word 0, fp2_twice, \first
    fp2_for .LJ, 1, .LN, fp2_word .LJ, fp2_twice, adc
.endm

# (a0 + a1)(a0 - a1) + 2*a0*a1*i. The difference is made late, which overlaps it with the first
# product, and from the two sums, as a1 may be overwritten by then.
.macro fp2_square2
    fp2_load .LA, 0
    fp2_double add
    fp2_store .LFRAME, .LZ
    fp2_sum .LX, .LA
    fp2_product .LT3, .LFRAME, .LZ, .LA, .LSIZE
  fp2_reduce
    fp2_store .LOUT, .LSIZE

    fp2_load .LFRAME, .LZ
    fp2_chain add, adc, .LMODULUS, .LFACTOR_BOUND
    fp2_chain sub, sbb, .LFRAME, .LX
    fp2_store .LFRAME, .LY
    fp2_product .LT3, .LFRAME, .LY, .LFRAME, .LX
  fp2_reduce
    fp2_store .LOUT, 0
.endm

# With a0^2 + a1^2 = 1 the square is (2*a0^2 - 1) + ((a0 + a1)^2 - 1)*i: two squarings in Fp, which
# save more than their corrections cost from six words up.
.macro fp2_square_unitary
    .if .LN < 6
        fp2_square2
    .else
        fp2_sum .LX, .LA
        fp2_self_product .LT3, .LA, 0
        fp2_for .LJ, 0, 1, fp2_frame_word add, .LT3, .LT3, .LT3
        fp2_for .LJ, 1, .LN, fp2_frame_word adc, .LT3, .LT3, .LT3
        fp2_double adc
        fp2_reduce_minus_one 0
        fp2_self_product .LT3, .LFRAME, .LX
        fp2_reduce_minus_one .LSIZE
    .endif
.endm

.macro fp2_reduce_minus_one offset
  fp2_reduce
    fp2_chain sub, sbb, .LMODULUS, .LONE
    fp2_lift .LP
    fp2_store .LOUT, \offset
.endm

# ---- Entry and exit ---------------------------------------------------------------------------

# Pushes or pops a callee-saved register if the window or the bases use it.
.macro fp2_saved op, k, register
    .if (\k < .LN) || ((\k >= 8) && .LMULTIPLIES)
        fp2_\op \register
    .endif
.endm

# Says whether the arguments stay in registers: a product needs more of them.
.macro fp2_layout multiplies
  .set .LMULTIPLIES, \multiplies
  .set .LSPILLED, (.LN > 10) || (.LMULTIPLIES && (.LN > 8))
.endm

# The kernel that `Op` gives this number.
.macro fp2_numbered_kernel number
  .set .LOP, 0
  .irp body, add, sub, mul, square, add2, sub2, unreduced_add2, unreduced_sub2, mul2, square2, square_unitary
    .if .LOP == \number
      fp2_kernel fp2_\body, (.LOP>=8)||((.LOP>>1)==1)
    .endif
    .set .LOP, .LOP+1
  .endr
.endm

# A System V function (out, a, b, modulus) -> out around `body`.
.macro fp2_kernel body, multiplies
  fp2_layout \multiplies
  fp2_unwind .cfi_startproc
  fp2_saved push, 4, rbx
    fp2_saved push, 5, rbp
    fp2_saved push, 6, r12
    fp2_saved push, 7, r13
    fp2_saved push, 8, r14
    fp2_saved push, 9, r15
    .if .LSPILLED || .LMULTIPLIES
        fp2_grow_stack .LFRAME_SIZE
    .endif
    .if .LSPILLED
        mov [rsp+.LOUT], rdi
        mov [rsp+.LA], rsi
        mov [rsp+.LB], rdx
        mov [rsp+.LMODULUS], rcx
    .elseif .LMULTIPLIES
        mov r15, rdx
        mov r14, rcx
    .endif
    \body
    .if .LSPILLED
        mov rax, [rsp+.LOUT]
    .else
        mov rax, rdi
    .endif
    .if .LSPILLED || .LMULTIPLIES
        fp2_grow_stack -.LFRAME_SIZE
    .endif
    fp2_saved pop, 9, r15
    fp2_saved pop, 8, r14
    fp2_saved pop, 7, r13
    fp2_saved pop, 6, r12
    fp2_saved pop, 5, rbp
    fp2_saved pop, 4, rbx
    ret
    fp2_unwind .cfi_endproc
.endm

.endif
