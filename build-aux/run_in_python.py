"""Runs a C program that uses Python's C API inside this interpreter, which needs no libpython.

Usage: run_in_python.py LIBRARY [ARGUMENT...]

LIBRARY is the program built as a shared module. Its main() is called with the GIL held.
"""

import ctypes
import os
import sys

if __name__ == "__main__":
    words = [os.fsencode(word) for word in sys.argv[1:]]
    argv = (ctypes.c_char_p * (len(words) + 1))(*words, None)
    sys.exit(ctypes.PyDLL(os.path.abspath(sys.argv[1])).main(len(words), argv))
