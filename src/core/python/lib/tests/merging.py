"""Merges the tests of a new search into the file that an earlier one wrote.

The earlier tests that stay keep their text, and so do the imports, helpers and fixtures that they
need. Where the two files give one name to different things, the new file's is renamed.
"""

from __future__ import annotations

import ast
import itertools
import re
from dataclasses import dataclass, field
from pathlib import Path

from . import pytest_file
from .pytest_file import ROOT, Block, Import, Part, PytestFile, Subject

# The test of a module that has no other.
_PLACEHOLDER = "test_module_imports"

# A module that uses one of these may have globals that its syntax tree does not show.
_MAKERS_OF_GLOBALS = {"*", "__getattr__", "globals", "exec", "modules", "global_enum", "_convert_"}


@dataclass
class Merge:
    """The fields of an SbMerged."""

    text: str | None  # None if the earlier file is to stay as it is
    n_tests: int
    n_kept: int = 0
    changed: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    other_module: str | None = None


def _squash(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


def _list_mentions(tree: ast.AST) -> set[str]:
    """Every identifier and string in `tree`."""
    return {
        value
        for node in ast.walk(tree)
        for _, value in ast.iter_fields(node)
        if isinstance(value, str)
    }


class _Module:
    """The module under test, as it is now."""

    def __init__(self, name: str, path: str, source: str, functions: list[str]) -> None:
        self._name = name
        self._path = Path(path)
        self._mentions = {m.partition(".")[0] for m in _list_mentions(ast.parse(source))}
        self._by_words: dict[str, list[str]] = {}
        self._by_handle: dict[str, list[str]] = {}
        for function in functions:
            self._by_words.setdefault(_squash(function), []).append(function)
            self._by_handle.setdefault(self._get_handle(function), []).append(function)

    @staticmethod
    def _get_handle(function: str) -> str:
        """The name by which a test calls it: that of its class, for a special method."""
        parts = re.findall(r"[^\W\d]\w*", function)
        return next((part for part in reversed(parts) if not part.endswith("__")), function)

    def find_tested(self, test: Block, imports: list[Block]) -> list[str]:
        """The functions that `test` may be about: the one in its name, or else those it calls.

        The `imports` of its file may have given them other names.
        """
        mentions = _list_mentions(test.node)
        mentions.update(b.imported.attribute for b in imports if b.imported and b.binds & test.uses)
        prefixes = itertools.accumulate(map(_squash, test.name.split("_")[1:]))
        ranks = {
            function: (self._get_handle(function) in mentions, len(prefix))
            for prefix in prefixes
            for function in self._by_words.get(prefix, [])
        }
        if ranks:
            return [function for function, rank in ranks.items() if rank == max(ranks.values())]
        return [function for name in sorted(mentions) for function in self._by_handle.get(name, [])]

    def _lacks(self, name: str) -> bool:
        if name.startswith("__") or name in self._mentions or self._mentions & _MAKERS_OF_GLOBALS:
            return False
        beside = self._path.with_name(name)
        is_submodule = beside.is_dir() or beside.with_suffix(".py").exists()
        return not (self._path.stem == "__init__" and is_submodule)

    def list_broken(self, file: PytestFile) -> set[Block]:
        """The blocks of `file` that name a global which the module no longer has."""
        broken = set()
        aliases = set()
        for block in file.blocks:
            if (imported := block.imported) is None:
                continue
            if f"{imported.module}.{imported.attribute}".rstrip(".") == self._name:
                aliases.add(imported.name)
            elif imported.module == self._name and self._lacks(imported.attribute):
                broken.add(block)
        for block in file.blocks:
            for node in ast.walk(block.node):
                match node:
                    case ast.Assign([ast.Name(alias)], ast.Call(args=[ast.Constant(name), *_])):
                        if name == self._name and not block.name:
                            aliases.add(alias)
                    case ast.Attribute(ast.Name(alias), attribute, ast.Load()):
                        if alias in aliases and alias in block.uses and self._lacks(attribute):
                            broken.add(block)
        return broken


def _choose_blocks(file: PytestFile, tests: list[Block], broken: set[Block]) -> list[Block]:
    """`tests` with all of `file` that they need, in its order."""
    unasked = [b for b in file.blocks if b.acts_unasked and not file.list_needs([b]) & broken]
    needed = file.list_needs(tests + unasked)
    return [block for block in file.blocks if block in needed]


def _adapt(
    new: PytestFile, blocks: list[Block], earlier: PytestFile, kept: list[Block]
) -> list[Block]:
    """Those of the new `blocks` that `kept` lacks, renamed so that they can join it."""
    kept_by_meaning = {earlier.get_meaning(block): block for block in kept}
    bound = {name for block in kept for name in block.binds}
    reserved = bound.union(*(block.uses for block in kept))
    new_bound = {name for block in blocks for name in block.binds}
    taken = reserved | new_bound | _list_mentions(ast.Module([b.node for b in blocks], []))
    names: dict[str, str] = {}
    added = []

    def rename(name: str) -> None:
        stem = re.sub(r"_\d+$", "", name)
        names[name] = next(n for i in itertools.count(2) if (n := f"{stem}_{i}") not in taken)
        taken.add(names[name])

    # An earlier merge may have imported the same under another name already.
    imports = [block.imported for block in kept if block.imported]
    aliases = {(each.module, each.attribute): each.name for each in imports}
    # `import importlib` and `import importlib.util` bind one name to one module.
    modules = {each.name for each in imports if not each.attribute and not each.alias}

    def add_import(block: Block, imported: Import) -> None:
        is_plain = not imported.attribute and not imported.alias
        if imported.name not in reserved or (is_plain and imported.name in modules):
            added.append(block)
        elif (imported.module, imported.attribute) in aliases:
            names[imported.name] = aliases[imported.module, imported.attribute]
        else:
            added.append(block)
            rename(imported.name)

    for block in blocks:
        twin = kept_by_meaning.get(new.get_meaning(block))
        if twin is not None:
            if twin.name != block.name:
                names[block.name] = twin.name
        elif block.imported is not None:
            add_import(block, block.imported)
        else:
            added.append(block)
            for name in sorted((block.binds & reserved) - names.keys()):
                rename(name)

    # These are built-ins, which the earlier file hides with names of its own.
    for name in sorted(({name for block in added for name in block.uses} & bound) - new_bound):
        builtin = Import("builtins", name, "")
        add_import(pytest_file.make_import(Part.EARLY_IMPORT, builtin), builtin)

    known = {block.code for block in kept if block.part is Part.TEST}
    renamed = [pytest_file.rename(block, names) for block in added]
    return [block for block in renamed if block.code not in known]


def _list_losses(merge: Merge, earlier: list[Block], now: list[Block]) -> None:
    codes = {test.name: test.code for test in now}
    known = set(codes.values())
    for test in earlier:
        if codes.get(test.name) != test.code:
            is_changed = test.name in codes or test.code in known
            (merge.changed if is_changed else merge.removed).append(test.name)


def merge(
    path: str,
    earlier_text: str,
    new_text: str,
    module: tuple[str, str, str, str],
    functions: list[str],
    finished: list[str],
    is_partial: bool,
) -> Merge:
    """See SbMerge. `module` is the name, path, root and source of the module under test."""
    name, module_path, root, source = module
    new = PytestFile(new_text)
    subject = Subject.read(earlier_text, path)
    has_moved = subject.root != Path(root).resolve()
    if subject.name not in ("", name) or (has_moved and not subject.is_gone):
        other = subject.find_file() or subject.root / subject.name
        return Merge(new_text, len(new.tests), other_module=str(other))

    earlier = PytestFile(earlier_text)
    current = _Module(name, module_path, source, functions)
    broken = current.list_broken(earlier)
    imports = [block for block in earlier.blocks if block.imported]
    done = set(finished)
    has_news = any(test.name != _PLACEHOLDER for test in new.tests)

    def stays(test: Block) -> bool:
        if test.name == _PLACEHOLDER or earlier.list_needs([test]) & broken:
            return False
        tested = current.find_tested(test, imports)
        return not done.issuperset(tested) if tested else is_partial

    staying = list(filter(stays, earlier.tests))
    if not staying:
        result = Merge(new_text, len(new.tests))
        _list_losses(result, earlier.tests, new.tests)
        return result

    kept = _choose_blocks(earlier, staying, broken)
    added = _adapt(new, _choose_blocks(new, new.tests, set()), earlier, kept) if has_news else []

    # The caller puts the way to the module into the new file's line for ROOT.
    blocks = [block for block in new.blocks if ROOT in block.binds]
    blocks += [block for block in kept + added if ROOT not in block.binds]
    places = {function: place for place, function in enumerate(functions)}
    tests = [block for block in blocks if block.part is Part.TEST]
    imports = [block for block in blocks if block.imported]
    tests.sort(key=lambda t: min((places[f] for f in current.find_tested(t, imports)), default=-1))
    blocks = [block for block in blocks if block.part is not Part.TEST] + tests

    def describe(blocks: list[Block]) -> set[str]:
        return {block.text for block in blocks if ROOT not in block.binds}

    result = Merge(None, len(tests), len(staying))
    if has_moved or describe(blocks) != describe(earlier.blocks):
        result.text = pytest_file.write(new.docstring, blocks)
        compile(result.text, path, "exec", dont_inherit=True)
    _list_losses(result, earlier.tests, tests)
    return result


def list_orphans(paths: list[str]) -> list[str]:
    """Those of our test files at `paths` whose module is gone."""
    orphans = []
    for path in paths:
        try:
            if Subject.read(Path(path).read_text("utf-8"), path).is_gone:
                orphans.append(path)
        except (OSError, SyntaxError, ValueError):
            continue  # It was edited so much that it no longer says what it tests.
    return orphans
