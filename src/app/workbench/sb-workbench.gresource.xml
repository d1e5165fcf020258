<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/io/github/shiftbench/Shiftbench">
    <file preprocess="xml-stripblanks" alias="gtk/help-overlay.ui">help-overlay.ui</file>
    <file preprocess="xml-stripblanks">sb-experiment-page.ui</file>
    <file preprocess="xml-stripblanks">sb-report-view.ui</file>
    <file preprocess="xml-stripblanks">sb-spec-form.ui</file>
    <file preprocess="xml-stripblanks">sb-status-bar.ui</file>
    <file preprocess="xml-stripblanks">sb-tabs.ui</file>
    <file preprocess="xml-stripblanks">sb-welcome.ui</file>
    <file preprocess="xml-stripblanks">sb-window.ui</file>
    <file preprocess="xml-stripblanks">sb-workspace.ui</file>
    <file>style.css</file>
  </gresource>
  <gresource prefix="/io/github/shiftbench/Shiftbench/icons/scalable/apps">
    <file preprocess="xml-stripblanks">io.github.shiftbench.Shiftbench.svg</file>
  </gresource>
</gresources>
