"""Makes a wheel independent of the system's libraries, except glibc.

Usage: bundle.py WHEEL ENVIRONMENT PLATFORM OUTPUT_FOLDER

WHEEL was linked against the conda ENVIRONMENT. Its libraries are copied into the wheel with their
licenses, and renamed so that they cannot be taken for the ones that the code under test loads.

`auditwheel repair` would not do: it expects GLib, zlib, Expat and X11 on every system, and it
replaces the command with a Python script. auditwheel only checks the result here.
"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from os.path import relpath
from pathlib import Path
from typing import Any

GLIBC = re.compile(r"(ld-linux.*|lib(c|dl|m|pthread|resolv|rt|util))\.so\.\d+")
FONT = "fonts/DejaVuSans.ttf"
# Where the text of a license is, if a package lacks it: in another package, or else in its files.
LICENSE_LENDERS = {"json-glib": "libglib", "libfreetype6": "freetype"}
LICENSE_FILES = {"pcre2": "share/doc/pcre2/LICENCE.md"}
NOTICE = """\
This wheel contains conda-forge's builds of the projects below, each listed with the address of its
source. They were stripped, and their file names and search paths were changed. Each one's license
is in the folder of its name. The libraries are shared objects in lib/shiftbench, so you can
replace them with builds of your own.
Portions of this software are copyright (c) The FreeType Project (www.freetype.org).
"""


def run(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def is_elf(path: Path) -> bool:
    return path.is_file() and path.read_bytes().startswith(b"\x7fELF")


def private_name(soname: str) -> str:
    return soname.replace(".so", "-shiftbench.so", 1)


def forget_environment(library: Path, environment: Path) -> None:
    """Overwrites the environment's path, which conda wrote into the library.

    GIO loads plug-ins from there, and on a user's machine anybody might own that path. GLib itself
    only reads translations, and can use the system's.
    """
    old = bytes(environment)
    new = b"/usr" if library.name.startswith("libglib-") else b"/dev/null"
    library.write_bytes(library.read_bytes().replace(old, new.ljust(len(old), b"/")))


def bundle_libraries(data: Path, environment: Path) -> set[Path]:
    """Copies all that the wheel's programs load into it. Returns the originals."""
    folder = data / "data/lib/shiftbench"
    folder.mkdir(parents=True)
    originals: set[Path] = set()
    waiting = [path for path in data.rglob("*") if is_elf(path)]
    while waiting:
        binary = waiting.pop()
        run("x86_64-conda-linux-gnu-strip", "--strip-unneeded", binary)
        needed = run("patchelf", "--print-needed", binary).split()
        needed = [soname for soname in needed if not GLIBC.fullmatch(soname)]
        for soname in needed:
            original = (environment / "lib" / soname).resolve(strict=True)
            if original not in originals:
                originals.add(original)
                waiting.append(Path(shutil.copy(original, folder / private_name(soname))))
                forget_environment(waiting[-1], environment)
            run("patchelf", "--replace-needed", soname, private_name(soname), binary)
        if binary.parent == folder:
            run("patchelf", "--set-soname", binary.name, binary)
        run("patchelf", "--remove-rpath", binary)
        if needed:
            places = [binary.parent]
            if binary.parent == data / "scripts":
                # Installers move it to PREFIX/bin, where data/ is PREFIX. auditwheel does not.
                places.insert(0, data / "data/bin")
            rpath = ":".join(f"$ORIGIN/{relpath(folder, place)}" for place in places)
            run("patchelf", "--set-rpath", rpath, binary)
    return originals


def bundle_font(data: Path, environment: Path) -> Path:
    folder = data / "data/share/shiftbench/fonts"
    folder.mkdir()
    shutil.copy(Path(__file__).with_name("fonts.conf"), folder)
    shutil.copy(environment / FONT, folder)
    return environment / FONT


def read_packages(environment: Path) -> dict[str, dict[str, Any]]:
    """Conda's records of what it installed, by name."""
    records = [json.loads(path.read_text()) for path in environment.glob("conda-meta/*.json")]
    return {record["name"]: record for record in records}


def find_info(package: dict[str, Any]) -> Path:
    info = Path(package["extracted_package_dir"], "info")
    if not info.is_dir():
        sys.exit(f"micromamba's cache has lost {info}. Remove build-wheel/, and build again.")
    return info


def find_sources(info: Path) -> list[str]:
    """The addresses of the source code, from the recipe that built a package."""
    for name in ("rendered_recipe.yaml", "meta.yaml"):
        if (recipe := info / "recipe" / name).exists():
            pattern = r"^[ -]*(?:url: )?((?:https?|ftp)://\S+\.(?:tar\.\w+|tgz|zip))$"
            # After this key come the addresses of the packages that it was built with.
            text = recipe.read_text().partition("\nfinalized_dependencies:")[0]
            if addresses := re.findall(pattern, text, re.MULTILINE):
                return sorted(set(addresses))
    sys.exit(f"The recipe in {info} names no source.")


def add_licenses(dist_info: Path, bundled: set[Path], environment: Path) -> None:
    packages = read_packages(environment)
    owners = {environment / file: name for name in packages for file in packages[name]["files"]}
    folder = dist_info / "licenses/bundled"
    notice = NOTICE
    for name in sorted({owners[file] for file in bundled}):
        package = packages[name]
        lender = packages[LICENSE_LENDERS.get(name, name)]
        shutil.copytree(find_info(lender) / "licenses", folder / name)
        if name in LICENSE_FILES:
            shutil.copy(environment / LICENSE_FILES[name], folder / name)
        notice += f"\n{name} {package['version']}: {package['license']}\n"
        notice += "".join(f"  {address}\n" for address in find_sources(find_info(package)))
    (folder / "NOTICE").write_text(notice)

    # "MIT" is true only of our own code. Not every package has an SPDX name, so list the files.
    files = sorted(p.relative_to(folder.parent) for p in folder.rglob("*") if p.is_file())
    metadata = dist_info / "METADATA"
    fields = "".join(f"License-File: {file}\n" for file in files)
    metadata.write_text(metadata.read_text().replace("License-Expression: MIT\n", fields, 1))


def retag(dist_info: Path, platform: str) -> None:
    """The wheel has a worker for every version, so any Python can install it."""
    path = dist_info / "WHEEL"
    path.write_text(re.sub(r"(?m)^Tag: .*$", f"Tag: py3-none-{platform}", path.read_text()))


def audit(wheel: Path, platform: str) -> None:
    report = " ".join(run("auditwheel", "show", wheel).split())
    earned = re.search(r'following platform tag: "manylinux_2_(\d+)_', report)
    if not earned or int(earned[1]) > int(platform.split("_")[2]):
        sys.exit(f"The wheel does not earn the tag {platform}. auditwheel says: {report}")


def main(wheel: Path, environment: Path, platform: str, output: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        run(sys.executable, "-m", "wheel", "unpack", "--dest", scratch, wheel)
        [root] = Path(scratch).iterdir()
        [data] = root.glob("*.data")
        [dist_info] = root.glob("*.dist-info")
        files = bundle_libraries(data, environment) | {bundle_font(data, environment)}
        add_licenses(dist_info, files, environment)
        retag(dist_info, platform)
        run(sys.executable, "-m", "wheel", "pack", "--dest-dir", scratch, root)
        [bundled] = Path(scratch).glob("*.whl")
        audit(bundled, platform)
        print(shutil.copy(bundled, output))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]).resolve(), sys.argv[3], Path(sys.argv[4]))
