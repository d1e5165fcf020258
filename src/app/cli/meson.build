cli_sources += files(
  'main.c',
  'sb-cli.c',
  'sb-command-branches.c',
  'sb-command-experiment.c',
  'sb-command-plot.c',
  'sb-command-run.c',
  'sb-fonts.c',
  'sb-opening.c',
  'sb-progress-bar.c',
  'sb-summary-near-limit.c',
  'sb-summary.c',
  'sb-text-table.c',
)
