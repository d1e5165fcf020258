<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/io/github/shiftbench/python">
    <file>helpers.marshal</file>
  </gresource>
</gresources>
