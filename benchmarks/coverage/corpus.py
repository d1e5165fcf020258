"""The real modules that the tools are compared on, copied into a scratch folder."""

import importlib.util
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Subject:
    """One module of the corpus, as laid out under `root`."""

    label: str
    import_name: str
    path: Path
    root: Path


def labels() -> list[str]:
    """The import names that corpus.txt lists."""
    lines = Path(__file__).with_name("corpus.txt").read_text().splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def lay_out(label: str, root: Path) -> Subject:
    """Copy the module `label`, with its package, under `root`.

    The standard library's modules get a `std_` prefix: pytest and coverage.py use the originals
    themselves, which would distort the score.
    """
    top, *rest = label.split(".")
    spec = importlib.util.find_spec(top)
    if spec is None or spec.origin is None:
        sys.exit(f"{top} is not installed: see the head of corpus.txt")
    origin = Path(spec.origin)
    alias = f"std_{top}" if top in sys.stdlib_module_names else top
    root.mkdir(parents=True, exist_ok=True)
    if origin.name == "__init__.py":
        shutil.copytree(origin.parent, root / alias, dirs_exist_ok=True,
                        ignore=shutil.ignore_patterns("__pycache__"))
        place = root.joinpath(alias, *rest)
        path = place / "__init__.py" if place.is_dir() else place.with_suffix(".py")
    else:
        path = Path(shutil.copy(origin, root / f"{alias}.py"))
    return Subject(label, ".".join([alias, *rest]), path, root)
