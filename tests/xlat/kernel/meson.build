unit_tests += {
  'name': 'kernel',
  'sources': files('compare.c', 'test_kernel.c'),
  'dependencies': [xlat],
}

if cc.has_header('simde/simde-arch.h')
  unit_tests += {
    'name': 'kernel_emulated',
    'sources': files('compare.c', 'test_emulated.c', '../../../xlat/kernel/vbmi.c'),
    'dependencies': [
      xlat,
      declare_dependency(compile_args: ['-DKERNEL_EMULATED', '-Wno-psabi']),
    ],
  }
endif
