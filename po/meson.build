translations = i18n.gettext('shiftbench')[0]
