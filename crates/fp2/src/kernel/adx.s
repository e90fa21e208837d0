# Montgomery arithmetic in Fp and Fp2 with MULX, ADCX and ADOX, for any prime of 3 to 12 words.
#
# The macros unroll at assembly time: the output has no branch. Registers:
#   t0 .. t11  the window, of which a prime of N words uses the first N (see fp2_each)
#   rdx        the multiplier     rax  a product's low word     rcx  a pointer
# An operand is a pair (slot, offset): `offset` bytes past the pointer saved in a slot of the frame,
# or past rsp if the slot is HERE. A double-width value is its low half in the frame and its high
# half in the window.

.set .LN, {words}
.set .LZEROS, {zeros}
.set .LREDUNDANT, {redundant}
.set .LBOUND, {bound}
.set .LREDUCER, {reducer}
.set .LMINUS_INVERSE, {minus_inverse}
.set .LP, {p}
.set .LONE, {one}
.set .LSIZE, 8*.LN

# The frame: four saved arguments, two sums, and four double-width values.
.set .LHERE, -1
.set .LOUT, 0
.set .LA, 8
.set .LB, 16
.set .LMODULUS, 24
.set .LX, 32
.set .LY, .LX+.LSIZE
.set .LT0, .LY+.LSIZE
.set .LT1, .LT0+2*.LSIZE
.set .LT2, .LT1+2*.LSIZE
.set .LW, .LT2+2*.LSIZE
.set .LFRAME, .LW+2*.LSIZE

.ifndef .Lfp2_macros
.set .Lfp2_macros, 1

# ---- Iteration --------------------------------------------------------------------------------

# Runs `op j, t[j-1], t[j], args` for from <= j < N.
.macro fp2_each op, from, x=0, y=0, z=0
    fp2_one \op, \from, 0, none, r8, \x, \y, \z
    fp2_one \op, \from, 1, r8, r9, \x, \y, \z
    fp2_one \op, \from, 2, r9, r10, \x, \y, \z
    fp2_one \op, \from, 3, r10, r11, \x, \y, \z
    fp2_one \op, \from, 4, r11, rsi, \x, \y, \z
    fp2_one \op, \from, 5, rsi, rdi, \x, \y, \z
    fp2_one \op, \from, 6, rdi, rbx, \x, \y, \z
    fp2_one \op, \from, 7, rbx, rbp, \x, \y, \z
    fp2_one \op, \from, 8, rbp, r12, \x, \y, \z
    fp2_one \op, \from, 9, r12, r13, \x, \y, \z
    fp2_one \op, \from, 10, r13, r14, \x, \y, \z
    fp2_one \op, \from, 11, r14, r15, \x, \y, \z
.endm

.macro fp2_one op, from, j, previous, t, x, y, z
    .if (\j >= \from) && (\j < .LN)
        \op \j, \previous, \t, \x, \y, \z
    .endif
.endm

# Runs `body args` with .LI = from, ..., to - 1.
.macro fp2_for from, to, body, x=0, y=0, z=0
    .set .LI, \from
    .rept \to-(\from)
        \body \x, \y, \z
        .set .LI, .LI+1
    .endr
.endm

# ---- Single-width values ----------------------------------------------------------------------

.macro fp2_point register, slot
    .if \slot == .LHERE
        mov \register, rsp
    .else
        mov \register, [rsp+\slot]
    .endif
.endm

.macro fp2_chain_word j, previous, t, first, rest, offset
    .if \j == 0
        \first \t, [rcx+\offset]
    .else
        \rest \t, [rcx+\offset+8*\j]
    .endif
.endm

# window = window `op` operand, where `first` starts the carry chain and `rest` continues it.
.macro fp2_chain first, rest, slot, offset
    fp2_point rcx, \slot
    fp2_each fp2_chain_word, 0, \first, \rest, \offset
.endm

.macro fp2_load slot, offset
    fp2_chain mov, mov, \slot, \offset
.endm

.macro fp2_store_word j, previous, t, offset, y, z
    mov [rcx+\offset+8*\j], \t
.endm

.macro fp2_store slot, offset
    fp2_point rcx, \slot
    fp2_each fp2_store_word, 0, \offset
.endm

# The output is the window, less the bound unless that borrows. The carry flag is the window's top bit.
.macro fp2_store_reduced offset
    .if !.LREDUNDANT
        setc al
    .endif
    fp2_store .LOUT, \offset
    fp2_chain sub, sbb, .LMODULUS, .LBOUND
    .if !.LREDUNDANT
        sbb al, 0
    .endif
    fp2_chain cmovc, cmovc, .LOUT, \offset
    fp2_each fp2_store_word, 0, \offset
.endm

# The output is the window, plus a constant if the subtraction before it borrowed.
.macro fp2_store_lifted offset, constant
    setc al
    fp2_store .LOUT, \offset
    fp2_chain add, adc, .LMODULUS, \constant
    test al, al
    fp2_chain cmovz, cmovz, .LOUT, \offset
    fp2_each fp2_store_word, 0, \offset
.endm

# ---- Products ---------------------------------------------------------------------------------

# One column of a row: window[from..] + rdx * rcx[from..], moved down one word. The word that leaves
# the window goes to the frame at `retired`. CF carries the low words and OF the high ones.
.macro fp2_column j, previous, t, from, offset, retired
    .if \j == \from
        xor eax, eax
        mov [rsp+\retired], \t
        mulx \t, rax, [rcx+\offset+8*\j]
        adcx rax, [rsp+\retired]
        mov [rsp+\retired], rax
    .else
        adox \previous, \t
        mulx \t, rax, [rcx+\offset+8*\j]
        adcx \previous, rax
    .endif
    .if \j == .LN-1
        mov eax, 0
        adox \t, rax
        adcx \t, rax
    .endif
.endm

# The same on an empty window, which needs one carry chain.
.macro fp2_first_column j, previous, t, from, offset, retired
    mulx \t, rax, [rcx+\offset+8*\j]
    .if \j == \from
        mov [rsp+\retired], rax
    .elseif \j == \from+1
        add \previous, rax
    .else
        adc \previous, rax
    .endif
    .if \j == .LN-1
        adc \t, 0
    .endif
.endm

.macro fp2_row low, offset, z
    .if .LSLOT == .LHERE
        mov rdx, [rsp+.LOFFSET+8*.LI]
    .else
        mov rdx, [rsp+.LSLOT]
        mov rdx, [rdx+.LOFFSET+8*.LI]
    .endif
    .if .LI == 0
        fp2_each fp2_first_column, 0, 0, \offset, \low
    .else
        fp2_each fp2_column, 0, 0, \offset, \low+8*.LI
    .endif
.endm

# (low, window) = first operand * second operand.
.macro fp2_product low, slot1, offset1, slot2, offset2
    .set .LSLOT, \slot1
    .set .LOFFSET, \offset1
    fp2_point rcx, \slot2
    fp2_for 0, .LN, fp2_row, \low, \offset2
.endm

# Row i of a square's upper triangle. t[i] is finished before it, and leaves the window too.
.macro fp2_triangle_word j, previous, t, low, y, z
    .if \j == .LI
        mov [rsp+\low+16*.LI], \t
    .endif
.endm

.macro fp2_triangle_row low, offset, z
    mov rdx, [rcx+\offset+8*.LI]
    fp2_each fp2_triangle_word, .LI, \low
    .if .LI < .LN-1
        fp2_each fp2_column, .LI+1, .LI+1, \offset, \low+16*.LI+8
    .endif
.endm

# Word k of twice the triangle (OF) plus the diagonal (CF). `diagonal` holds that word of a[i]^2.
.macro fp2_diagonal_word low, k, diagonal
    .if (\k > 0) && (\k < 2*.LN-1)
        mov r9, [rsp+\low+8*(\k)]
    .else
        mov r9d, 0
    .endif
    adox r9, r9
    adcx r9, \diagonal
    mov [rsp+\low+8*(\k)], r9
.endm

.macro fp2_diagonal low, offset, z
    mov rdx, [rcx+\offset+8*.LI]
    mulx r8, rax, rdx
    fp2_diagonal_word \low, 2*.LI, rax
    fp2_diagonal_word \low, 2*.LI+1, r8
.endm

# (low, window) = operand^2, with N(N+1)/2 multiplications.
.macro fp2_product_with_itself low, slot, offset
    .if .LN < 6
        fp2_product \low, \slot, \offset, \slot, \offset
    .else
        fp2_point rcx, \slot
        mov rdx, [rcx+\offset]
        fp2_each fp2_first_column, 1, 1, \offset, \low+8
        fp2_for 1, .LN, fp2_triangle_row, \low, \offset
        xor eax, eax
        fp2_for 0, .LN, fp2_diagonal, \low, \offset
        fp2_load .LHERE, \low+.LSIZE
    .endif
.endm

.macro fp2_subtract_word target, left, right
    mov rax, [rsp+\left+8*.LI]
    .if .LI == 0
        sub rax, [rsp+\right]
    .else
        sbb rax, [rsp+\right+8*.LI]
    .endif
    mov [rsp+\target+8*.LI], rax
.endm

# (low, window) -= the double-width value stored at `right`.
.macro fp2_subtract_wide low, right
    fp2_for 0, .LN, fp2_subtract_word, \low, \low, \right
    fp2_chain sbb, sbb, .LHERE, \right+.LSIZE
.endm

# ---- Montgomery reduction ---------------------------------------------------------------------

# If p + 1 is one word c times 2^(64(N-1)), the quotient is the low half but for its last word, and
# the whole reduction is one row by c.
.macro fp2_single_row_word j, previous, t, low, y, z
    .if \j == 0
        xor eax, eax
        mulx rcx, rax, [rsp+\low]
        adcx rax, [rsp+\low+.LSIZE-8]
        mov [rsp+\low+.LSIZE-8], rax
    .else
        mulx rcx, rax, [rsp+\low+8*\j]
        adcx \previous, rax
    .endif
    adox \t, rcx
    .if \j == .LN-1
        mov eax, 0
        adcx \t, rax
    .endif
.endm

# Row i adds q * (p + 1) past its zero words, where q is word i as earlier rows left it; or, for a
# prime of no shape, q * p. Retired words stay at their place in the value.
.macro fp2_reduction_row low, y, z
    .if .LZEROS > 0
        mov rdx, [rsp+\low+8*.LI]
    .else
        mov rdx, r8
        imul rdx, [rcx+.LMINUS_INVERSE]
    .endif
    fp2_each fp2_column, .LZEROS, .LZEROS, .LREDUCER, \low+8*(.LI+.LZEROS)
.endm

.macro fp2_load_word j, previous, t, offset, to, z
    .if \j < \to
        mov \t, [rsp+\offset+8*\j]
    .endif
.endm

# window = (low, window) / R, with its top bit in the carry flag if the prime is not redundant.
.macro fp2_reduce low
    .if .LREDUNDANT && (.LZEROS == .LN-1)
        mov rdx, [rsp+.LMODULUS]
        mov rdx, [rdx+.LREDUCER+.LSIZE-8]
        fp2_each fp2_single_row_word, 0, \low
    .else
        fp2_store .LHERE, .LY
        fp2_each fp2_load_word, .LZEROS, \low, .LN
        fp2_point rcx, .LMODULUS
        fp2_for 0, .LN, fp2_reduction_row, \low
        fp2_each fp2_load_word, 0, \low+.LSIZE, .LZEROS
        fp2_chain add, adc, .LHERE, .LY
    .endif
.endm

.macro fp2_reduce_to offset, low
    fp2_reduce \low
    .if .LREDUNDANT
        fp2_store .LOUT, \offset
    .else
        fp2_store_reduced \offset
    .endif
.endm

# ---- The kernels ------------------------------------------------------------------------------

.macro fp2_add offset=0
    fp2_load .LA, \offset
    fp2_chain add, adc, .LB, \offset
    fp2_store_reduced \offset
.endm

.macro fp2_sub offset=0
    fp2_load .LA, \offset
    fp2_chain sub, sbb, .LB, \offset
    fp2_store_lifted \offset, .LBOUND
.endm

.macro fp2_add2
    fp2_add 0
    fp2_add .LSIZE
.endm

.macro fp2_sub2
    fp2_sub 0
    fp2_sub .LSIZE
.endm

.macro fp2_mul
    fp2_product .LT0, .LA, 0, .LB, 0
    fp2_reduce_to 0, .LT0
.endm

.macro fp2_square
    fp2_product_with_itself .LT0, .LA, 0
    fp2_reduce_to 0, .LT0
.endm

# frame[target] = real part + the part at `offset`, unreduced.
.macro fp2_sum target, slot, offset
    fp2_load \slot, 0
    fp2_each fp2_chain_word, 0, add, adc, \offset
    fp2_store .LHERE, \target
.endm

.macro fp2_lift_word j, previous, t, x, y, z
    mov eax, 0
    cmovc rax, [rcx+.LP+8*\j]
    adox \t, rax
.endm

# Karatsuba with lazy reduction: three products and two reductions.
.macro fp2_mul2
    fp2_sum .LX, .LA, .LSIZE
    fp2_sum .LY, .LB, .LSIZE
    fp2_product .LT2, .LHERE, .LX, .LHERE, .LY
    fp2_store .LHERE, .LT2+.LSIZE
    fp2_product .LT1, .LA, .LSIZE, .LB, .LSIZE
    fp2_store .LHERE, .LT1+.LSIZE
    fp2_product .LT0, .LA, 0, .LB, 0
    fp2_store .LHERE, .LT0+.LSIZE

    # a0*b0 - a1*b1, plus p*R if that is negative. Both are far below R^2 / 2, so OF is clear.
    fp2_for 0, .LN, fp2_subtract_word, .LW, .LT0, .LT1
    fp2_chain sbb, sbb, .LHERE, .LT1+.LSIZE
    fp2_point rcx, .LMODULUS
    fp2_each fp2_lift_word, 0
    fp2_reduce_to 0, .LW

    fp2_load .LHERE, .LT2+.LSIZE
    fp2_subtract_wide .LT2, .LT0
    fp2_subtract_wide .LT2, .LT1
    fp2_reduce_to .LSIZE, .LT2
.endm

# (a0 + a1)(a0 - a1 + bound) + 2*a0*a1*i.
.macro fp2_square2
    fp2_sum .LX, .LA, .LSIZE
    fp2_load .LA, 0
    fp2_each fp2_chain_word, 0, sub, sbb, .LSIZE
    fp2_chain add, adc, .LMODULUS, .LBOUND
    fp2_store .LHERE, .LT1
    fp2_sum .LT2, .LA, 0
    fp2_product .LT0, .LHERE, .LX, .LHERE, .LT1
    fp2_reduce_to 0, .LT0
    fp2_product .LT0, .LHERE, .LT2, .LA, .LSIZE
    fp2_reduce_to .LSIZE, .LT0
.endm

.macro fp2_square_unitary
    fp2_square2
.endm

.macro fp2_saved op, j, register
    .if \j < .LN
        \op \register
    .endif
.endm

# A System V function (out, a, b, modulus) -> out around `body`.
.macro fp2_kernel body
    .if .LN == 0
        ud2
    .else
        fp2_saved push, 6, rbx
        fp2_saved push, 7, rbp
        fp2_saved push, 8, r12
        fp2_saved push, 9, r13
        fp2_saved push, 10, r14
        fp2_saved push, 11, r15
        lea rsp, [rsp-.LFRAME]
        mov [rsp+.LOUT], rdi
        mov [rsp+.LA], rsi
        mov [rsp+.LB], rdx
        mov [rsp+.LMODULUS], rcx
        \body
        mov rax, [rsp+.LOUT]
        lea rsp, [rsp+.LFRAME]
        fp2_saved pop, 11, r15
        fp2_saved pop, 10, r14
        fp2_saved pop, 9, r13
        fp2_saved pop, 8, r12
        fp2_saved pop, 7, rbp
        fp2_saved pop, 6, rbx
        ret
    .endif
.endm

.endif
