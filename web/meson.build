if microhttpd.found()
  install_data('index.html', 'icon.svg', install_dir: pkgdatadir / 'web')
  foreach folder : ['css', 'js', 'lang']
    install_subdir(folder, install_dir: pkgdatadir / 'web')
  endforeach
endif
