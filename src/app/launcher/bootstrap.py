"""The first code that a launched interpreter runs: it loads the worker that was built for it.

Arguments: the workers' folder, the scratch folder, and the descriptor for the verdict, which is
"ready", or a cause from model/sb-reason.c and its detail. Any Python must be able to parse this,
2.7 too, so that it can be refused by name.
"""

import sys

# Before 3.11 the working directory is on the path, and it may be the project's.
sys.path[:] = [folder for folder in sys.path if folder]

import os  # noqa: E402

SAVED = "SHIFTBENCH_SAVED_"
ADDED = "SHIFTBENCH_ADDED"
WORKER = "_shiftbench_worker"


def give_verdict(text):
    # type: (str) -> None
    os.write(int(sys.argv[3]), text.encode("utf-8", "replace"))
    if text != "ready":
        os._exit(1)


def restore_environment():
    # type: () -> None
    """Undoes what the launcher changed only so that the interpreter would start as we need it."""
    for name in os.environ.pop(ADDED, "").split():
        os.environ.pop(name, None)
    for name in list(os.environ):
        if name.startswith(SAVED):
            os.environ[name[len(SAVED):]] = os.environ.pop(name)


def main():
    # type: () -> None
    version = "%d.%d" % sys.version_info[:2]
    name = sys.implementation.name if hasattr(sys, "implementation") else "cpython"
    if name != "cpython" or "PyPy" in sys.version:
        give_verdict("unsupported %s %s" % ("PyPy" if "PyPy" in sys.version else name, version))
    if sys.version_info[:2] < (3, 11):
        give_verdict("unsupported Python " + version)
    if "t" in sys.abiflags:
        give_verdict("unsupported free-threaded Python " + version)

    from importlib.machinery import EXTENSION_SUFFIXES, ExtensionFileLoader, ModuleSpec

    # The first suffix is the SOABI's, such as .cpython-313-x86_64-linux-gnu.so.
    path = os.path.join(sys.argv[1], "shiftbench-worker" + EXTENSION_SUFFIXES[0])
    if not os.path.isfile(path):
        give_verdict("no-worker " + version + sys.abiflags)
    loader = ExtensionFileLoader(WORKER, path)
    try:
        worker = loader.create_module(ModuleSpec(WORKER, loader, origin=path))
        loader.exec_module(worker)
        worker.check()
    except ImportError as error:
        give_verdict("no-start %s" % error)

    restore_environment()
    give_verdict("ready")
    worker.serve(sys.argv[2])


main()
