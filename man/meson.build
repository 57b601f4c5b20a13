scdoc = find_program('scdoc', required: get_option('man'), native: true)
if not scdoc.found()
  subdir_done()
endif

pages = {
  'aquad.8': files('aquad.8.scd'),
  'aquactl.1': files('aquactl.1.scd'),
  'aquasim.1': files('aquasim.1.scd'),
}

# Each program describes its own settings. A cross build runs it by the cross file's exe_wrapper, or
# else under qemu-user.
described = {'aquad.conf.5': aquad}
if with_bridge
  described += {'aquad-bridge.8': aquad_bridge}
endif
foreach page, program : described
  describe = [program]
  if not meson.can_run_host_binaries()
    qemu = find_program('qemu-' + host_machine.cpu_family(), required: get_option('man'), native: true)
    describe = qemu.found() ? [qemu, program.full_path()] : []
  endif
  if describe.length() > 0
    settings = custom_target(
      output: page + '.settings.scd',
      command: describe + '--describe-settings',
      depends: program,
      capture: true,
    )
    pages += {page: [page + '.head.scd', settings, page + '.tail.scd']}
  endif
endforeach

foreach page, parts : pages
  custom_target(
    input: parts,
    output: page,
    command: [find_program('make-page'), scdoc, pkgconfdir, pkgdatadir, '@INPUT@'],
    capture: true,
    install: true,
    install_dir: get_option('mandir') / 'man' + page.split('.')[-1],
  )
endforeach
