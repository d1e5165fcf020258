"""Prints what it takes to build a worker for the Python that runs this, one fact on each line.

They are its version, its SOABI, its two folders of headers, and its standard modules. If there can
be no worker for it, this fails and says why. Old versions must be able to parse this file.
"""

import os
import platform
import sys
import sysconfig

version = "%d.%d" % sys.version_info[:2]
headers = sysconfig.get_path("include")

if platform.python_implementation() != "CPython":
    sys.exit("it is %s, not CPython" % platform.python_implementation())
if sys.version_info[:2] < (3, 11):
    sys.exit("it is Python %s, and 3.11 is the oldest that is supported" % version)
if sysconfig.get_config_var("Py_GIL_DISABLED"):
    sys.exit("it is a free-threaded build")
if not os.path.isfile(os.path.join(headers, "Python.h")):
    sys.exit("there is no Python.h in %s" % headers)

print(version)
print(sysconfig.get_config_var("SOABI"))
print(headers)
print(sysconfig.get_path("platinclude"))
print(" ".join(sorted(sys.stdlib_module_names)))
