<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/io/github/shiftbench/launcher">
    <file>bootstrap.py</file>
  </gresource>
</gresources>
