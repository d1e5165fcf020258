<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="shiftbench">
  <enum id="io.github.shiftbench.Shiftbench.Style">
    <value nick="system" value="0"/>
    <value nick="light" value="1"/>
    <value nick="dark" value="2"/>
  </enum>
  <schema id="io.github.shiftbench.Shiftbench" path="/io/github/shiftbench/Shiftbench/">
    <key name="search" type="s">
      <default>'{}'</default>
      <summary>The search settings that differ from the defaults, as in run.json</summary>
    </key>
    <key name="recent-files" type="as">
      <default>[]</default>
      <summary>Recently opened paths, the latest first</summary>
    </key>
    <key name="columns" type="as">
      <default>['status', 'function', 'line', 'condition', 'outcome', 'algorithm', 'nfe', 'call']</default>
      <summary>The columns of the results table, by their names in the CSV</summary>
    </key>
    <key name="style" enum="io.github.shiftbench.Shiftbench.Style">
      <default>'system'</default>
      <summary>Whether the window is light or dark</summary>
    </key>
    <key name="figure-size" type="s">
      <choices>
        <choice value="one-column"/>
        <choice value="two-column"/>
      </choices>
      <default>'two-column'</default>
      <summary>The width of exported figures</summary>
    </key>
    <key name="csv-for-excel" type="b">
      <default>false</default>
      <summary>Whether CSV files begin with a byte-order mark, so that Excel reads them as UTF-8</summary>
    </key>
    <key name="window-size" type="(ii)">
      <default>(1400, 860)</default>
      <summary>The width and height of the window</summary>
    </key>
    <key name="window-maximized" type="b">
      <default>false</default>
      <summary>Whether the window is maximized</summary>
    </key>
    <key name="source-share" type="d">
      <range min="0" max="1"/>
      <default>0.35</default>
      <summary>How much of the height the source takes from the tabs</summary>
    </key>
    <key name="show-sidebar" type="b">
      <default>true</default>
      <summary>Whether the sidebar shows</summary>
    </key>
  </schema>
</schemalist>
