# Moves of the stack pointer, with the unwind data that lets a profiler or a debugger see through them.

.ifndef .Lfp2_unwind_macros
.set .Lfp2_unwind_macros, 1

# Windows keeps unwind data in another form.
.macro fp2_unwind directive:vararg
  .if {unwinds}
    \directive
  .endif
.endm

.macro fp2_push register
  push \register
  fp2_unwind .cfi_adjust_cfa_offset 8
  fp2_unwind .cfi_rel_offset \register, 0
.endm

.macro fp2_pop register
  pop \register
  fp2_unwind .cfi_adjust_cfa_offset -8
  fp2_unwind .cfi_restore \register
.endm

.macro fp2_grow_stack bytes
  sub rsp, \bytes
  fp2_unwind .cfi_adjust_cfa_offset \bytes
.endm

.endif
