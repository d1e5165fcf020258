python_tests += [
]
