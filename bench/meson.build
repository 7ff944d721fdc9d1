foreach name : ['accuracy', 'adaptive', 'geometry', 'grid', 'irregular', 'job', 'meshes', 'paper', 'problems',
  'sampled', 'scattering', 'solvers', 'survey', 'transpose', 'versus', 'waves',
  'fit_costs', 'fit_fmm', 'fit_grid', 'fit_kernels', 'fit_partition', 'fit_rounding',
  'fit_smoothing', 'fit_spacing', 'fit_wave_fmm', 'fit_waves', 'quadrature_error']
  # job times the parallel regions through GCC's entry to them, and measures the peak with fused multiply-adds.
  wraps = name == 'job' and cc.get_id() == 'gcc' and openmp.found() and host_machine.system() != 'darwin'
  executable(name, name + '.c', dependencies: [byw_internal_dep, problem_dep], build_by_default: false,
    c_args: (name == 'job' ? ['-ffp-contract=fast'] : []) + (wraps ? ['-DWRAP_PARALLEL'] : []),
    link_args: wraps ? ['-Wl,--wrap=GOMP_parallel'] : [])
endforeach

if mpi.found()
  executable('ranks', 'ranks.c', dependencies: [byw_mpi_internal_dep, problem_dep], build_by_default: false)
endif
