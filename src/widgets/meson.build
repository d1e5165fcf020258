workbench_sources += files(
)
