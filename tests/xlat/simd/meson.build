unit_tests += {
  'name': 'simd',
  'sources': files('compare.c', 'test_simd.c'),
  'dependencies': [xlat],
}

if cc.has_header('simde/simde-arch.h')
  unit_tests += {
    'name': 'simd_emulated',
    'sources': files('compare.c', 'test_emulated.c', '../../../xlat/simd/vbmi.c'),
    'dependencies': [
      xlat,
      declare_dependency(compile_args: ['-DSIMD_EMULATED', '-Wno-psabi']),
    ],
  }
endif
