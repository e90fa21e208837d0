# Products and Montgomery's reduction for eight elements of K digits, unrolled at assembly time.
#
# A digit is eight 32-bit words. The multiplier reads every second one, so the odd lanes are those of
# the same operand four bytes on. A column is four 64-bit sums for the even lanes, then four for the odd.

.set .LDIGITS, {digits}
.set .LBITS, {bits}
.set .LZERO_DIGITS, {zeros}

.ifndef .Lfp2_avx_macros
.set .Lfp2_avx_macros, 1

# Runs `then number, number, offset`, with the values of two expressions for register numbers.
.macro fp2_avx_with then, first, second, offset
  .altmacro
  \then %(\first), %(\second), %(\offset)
  .noaltmacro
.endm

.macro fp2_avx_load_digit register, doubles, offset
  vmovdqu ymm\register, [rdx+\offset]
  .if \doubles
    vpaddd ymm\register, ymm\register, ymm\register
  .endif
.endm

.macro fp2_avx_load_column register, is_written, offset
  .if \is_written
    vmovdqa ymm\register, [rdi+\offset]
  .else
    vmovdqa ymm\register, [rcx+\offset]
  .endif
.endm

.macro fp2_avx_store_column register, unused, offset
  vmovdqa [rdi+\offset], ymm\register
.endm

.macro fp2_avx_add_product register, factor, unused
  vpmuludq ymm15, ymm14, ymm\factor
  vpaddq ymm\register, ymm\register, ymm15
.endm

# The columns from .LLOW to .LHIGH - 1 are in registers, column c in number 7 + c mod 7. This stores
# those below `end`.
.macro fp2_avx_retire end
  .if \end > .LLOW
    .rept \end-.LLOW
      fp2_avx_with fp2_avx_store_column, 7+.LLOW-.LLOW/7*7, 0, 64*.LLOW
      .set .LLOW, .LLOW+1
    .endr
  .endif
.endm

# Adds the product of ymm14 and register `factor` to column c, which is at most the next to be loaded.
.macro fp2_avx_term c, factor
  .if \c == .LHIGH
    fp2_avx_retire .LHIGH-6
    .set .LIS_WRITTEN, (.LWRITTEN > .LHIGH) & 1
    fp2_avx_with fp2_avx_load_column, 7+.LHIGH-.LHIGH/7*7, .LIS_WRITTEN, 64*.LHIGH
    .set .LHIGH, .LHIGH+1
  .endif
  fp2_avx_with fp2_avx_add_product, 7+(\c)-(\c)/7*7, \factor, 0
.endm

# Up to seven digits of b stay in registers, and meet each digit of a. For a square they are doubled,
# and meet only the digits from their own up.
.macro fp2_avx_block squares
  .set .LJ, 0
  .rept .LLENGTH
    fp2_avx_with fp2_avx_load_digit, .LJ, \squares, 32*(.LSTART+.LJ)
    .set .LJ, .LJ+1
  .endr
  .set .LI, \squares*.LSTART
  .set .LLOW, .LI+.LSTART
  .set .LHIGH, .LLOW
  .rept .LDIGITS-.LI
    vmovdqu ymm14, [rsi+32*.LI]
    .set .LJ, 0
    .rept .LLENGTH
      .if !\squares || (.LI > .LSTART+.LJ)
        fp2_avx_term .LI+.LSTART+.LJ, .LJ
      .elseif .LI == .LSTART+.LJ
        fp2_avx_term 2*.LI, 14
      .endif
      .set .LJ, .LJ+1
    .endr
    .set .LI, .LI+1
  .endr
  fp2_avx_retire .LHIGH
  .set .LWRITTEN, .LHIGH
.endm

# (columns, a, b, base): the 2K - 1 columns of base + a * b.
.macro fp2_avx_product squares
  mov eax, 2
2:
  .set .LSTART, 0
  .set .LWRITTEN, 0
  .set .LBLOCKS, (.LDIGITS+6)/7
  .rept .LBLOCKS
    .set .LLENGTH, (.LDIGITS-.LSTART)/.LBLOCKS
    fp2_avx_block \squares
    .set .LSTART, .LSTART+.LLENGTH
    .set .LBLOCKS, .LBLOCKS-1
  .endr
  add rdi, 32
  add rsi, 4
  add rdx, 4
  add rcx, 32
  dec eax
  jnz 2b
  ret
.endm

# Ends column .LC of one half, whose sum is `sum`. Below K, the digit of the quotient takes its place.
.macro fp2_avx_carry sum, carry, offset
  vpaddq \sum, \sum, \carry
  .if (.LC < .LDIGITS) && (.LZERO_DIGITS > 0)
    vpand ymm4, \sum, ymm7
    vmovdqa [rsi+64*.LC+\offset], ymm4
  .elseif .LC < .LDIGITS
    vpmuludq ymm4, \sum, ymm8
    vpand ymm4, ymm4, ymm7
    vmovdqa [rsi+64*.LC+\offset], ymm4
    vpmuludq ymm4, ymm4, ymm9
    vpaddq \sum, \sum, ymm4
  .endif
  vpsrlq \carry, \sum, .LBITS
.endm

# (out, columns, reducer, -1/p): the digits of the columns divided by R, one column after another.
.macro fp2_avx_reduce
  mov eax, (1<<.LBITS)-1
  vmovd xmm7, eax
  vpbroadcastd ymm7, xmm7
  vmovd xmm8, ecx
  vpbroadcastd ymm8, xmm8
  vpbroadcastq ymm9, qword ptr [rdx]
  vpxor xmm2, xmm2, xmm2
  vpxor xmm3, xmm3, xmm3
  .set .LC, 0
  .rept 2*.LDIGITS
    .if .LC < 2*.LDIGITS-1
      vmovdqa ymm0, [rsi+64*.LC]
      vmovdqa ymm1, [rsi+64*.LC+32]
    .else
      vpxor xmm0, xmm0, xmm0
      vpxor xmm1, xmm1, xmm1
    .endif
    .set .LJ, .LDIGITS-1
    .rept .LDIGITS-.LZERO_DIGITS
      .if (.LJ > 0) && (.LJ <= .LC) && (.LC-.LJ < .LDIGITS)
        vpbroadcastq ymm6, qword ptr [rdx+8*.LJ]
        vpmuludq ymm4, ymm6, [rsi+64*(.LC-.LJ)]
        vpmuludq ymm5, ymm6, [rsi+64*(.LC-.LJ)+32]
        vpaddq ymm0, ymm0, ymm4
        vpaddq ymm1, ymm1, ymm5
      .endif
      .set .LJ, .LJ-1
    .endr
    fp2_avx_carry ymm0, ymm2, 0
    fp2_avx_carry ymm1, ymm3, 32
    .if .LC >= .LDIGITS
      vpsllq ymm1, ymm1, 32
      vpblendd ymm0, ymm0, ymm1, 0xaa
      vpand ymm0, ymm0, ymm7
      vmovdqa [rdi+32*(.LC-.LDIGITS)], ymm0
    .endif
    .set .LC, .LC+1
  .endr
  ret
.endm

.endif
