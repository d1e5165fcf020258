<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/io/github/shiftbench/Shiftbench">
    <file preprocess="xml-stripblanks">sb-finding-row.ui</file>
    <file preprocess="xml-stripblanks">sb-findings-view.ui</file>
    <file preprocess="xml-stripblanks">sb-inspector.ui</file>
    <file preprocess="xml-stripblanks">sb-parameters-page.ui</file>
    <file preprocess="xml-stripblanks">sb-plot-controls.ui</file>
    <file preprocess="xml-stripblanks">sb-plot-page.ui</file>
    <file preprocess="xml-stripblanks">sb-program-tree.ui</file>
    <file preprocess="xml-stripblanks">sb-results-table.ui</file>
    <file preprocess="xml-stripblanks">sb-settings-form.ui</file>
    <file preprocess="xml-stripblanks">sb-tests-view.ui</file>
    <file preprocess="xml-stripblanks">sb-tree-row.ui</file>
  </gresource>
  <gresource prefix="/io/github/shiftbench/Shiftbench/icons/scalable/status">
    <file preprocess="xml-stripblanks">sb-plot-symbolic.svg</file>
  </gresource>
</gresources>
