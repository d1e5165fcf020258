translations = i18n.gettext('shiftbench', install_dir: folders['localedir'])[0]
