foreach file : run_command('sh', '-c', 'ls *.c 2>/dev/null; true', check: true).stdout().split()
  name = file.split('.')[0]
  # job times the parallel regions through GCC's entry to them, and measures the peak with fused multiply-adds.
  wraps = name == 'job' and cc.get_id() == 'gcc' and openmp.found()
  executable(name, file, dependencies: [byw_internal_dep, problem_dep], build_by_default: false,
    c_args: (name == 'job' ? ['-ffp-contract=fast'] : []) + (wraps ? ['-DWRAP_PARALLEL'] : []),
    link_args: wraps ? ['-Wl,--wrap=GOMP_parallel'] : [])
endforeach
