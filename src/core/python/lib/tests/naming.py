"""Names tests after their function, and then after what sets each apart from the others."""

from __future__ import annotations

from .tokens import bind, find_ends, is_string, read_expression, split_words
from .words import is_identifier

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .records import Assertion, Test

    Words = list[str]

_MAX_NAME = 64
_MAX_CLAUSE = 40
_MAX_QUOTED = 24

_SPOKEN = {
    "==": "is", "!=": "is not", "<": "below", "<=": "at most", ">": "above", ">=": "at least",
    "+": "plus", "-": "minus", "*": "times", "/": "over", "//": "over", "%": "mod", "**": "pow",
    ">>": "shr", "<<": "shl", "&": "bitand", "|": "bitor", "^": "xor", "self": "", "cls": "",
}
_CHARACTERS = {
    "": "empty", " ": "space", "\\n": "newline", "\\t": "tab", "\\\\": "backslash", "/": "slash",
    ".": "dot", ",": "comma", ":": "colon", ";": "semicolon", "-": "dash", "+": "plus", "*": "star",
    "=": "equals", "#": "hash", "%": "percent", "_": "underscore", '"': "quote", "'": "quote",
    "(": "paren", ")": "paren", "[": "bracket", "]": "bracket", "{": "brace", "}": "brace",
}
# A name must not end with one of these.
_DANGLING = frozenset(
    "and or not is in at most least below above plus minus times over mod when unless for returns "
    "the of to be must shr shl pow bitand bitor xor".split())
_OPPOSITES = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">", "in": "not in",
              "not in": "in", "is": "is not", "is not": "is"}
# By the kind of branch, for the outcomes True, False and Done.
_OPENINGS = {
    "for": ("over", "without", "over all"),
    "except": ("catches", "without", ""),
    "case": ("matches", "does not match", ""),
}
_EMPTY_VALUES = ('""', 'b""', "[]", "{}", "()", "set()")


def _split(text: str) -> Words:
    """The words in lower case: "HTTPServer.do_GET" gives http, server, do, get."""
    if text.isascii() and text.islower() and text.isidentifier():
        return text.replace("_", " ").split()
    spaced = []
    previous = " "
    for i, character in enumerate(text):
        following = text[i + 1:i + 3]
        ends_acronym = len(following) == 2 and following.isalpha() and following.islower()
        if character.isupper() and (previous.islower() or ends_acronym):
            spaced.append(" ")
        is_part = character.isalpha() or character in "0123456789"
        previous = character if is_part else " "
        spaced.append(previous.lower())
    return "".join(spaced).split()


def _measure(words: Words) -> int:
    return sum(map(len, words)) + len(words)


def _shorten(words: Words, length: int) -> Words:
    words = list(words)
    while words and (_measure(words) > length or words[-1] in _DANGLING):
        words.pop()
    return words


def _speak_string(literal: str) -> Words:
    """Nothing for a string that is neither made of words nor one of the common characters."""
    text = literal[literal.index(literal[-1]) + 1:-1]
    letters = text.replace(" ", "").replace("_", "").replace("-", "")
    if len(text) <= _MAX_QUOTED and text[:1].isalnum() and text.isascii() and letters.isalnum():
        return _split(text)
    return _CHARACTERS.get(text, "").split()


def _speak(token: str) -> Words:
    if token in _SPOKEN:
        return _SPOKEN[token].split()
    if is_string(token):
        return _speak_string(token)
    return _split(token.lower().removesuffix(".0") if token[0].isdigit() else token)


def _simplify(tokens: list[str]) -> list[str]:
    """Reads `isinstance(a, B)` as `a is B` and `[-1]` as `last`, and drops what says little.

    That is arithmetic in an index, and a star that unpacks. `is not` and `not in` become one token.
    """
    ends = find_ends(tokens)
    result: list[str] = []
    at = 0
    is_instance_test = False
    while at < len(tokens):
        token, previous = tokens[at], tokens[at - 1] if at else "("
        inside = tokens[at + 1:ends[at] - 1]
        is_index = token == "[" and previous not in ("in", "and", "or") and (
            previous[-1].isalnum() or previous[-1] in "_)]")
        at += 1
        if is_index and "[" not in inside and not any(map(is_string, inside)) and (
                not {"-", "+", "*", ":"}.isdisjoint(inside)):
            result += ["last"] * (inside == ["-", "1"])
            at = ends[at - 1]
        elif token == "isinstance" and previous != "not":
            is_instance_test = True
        elif token == "," and is_instance_test:
            result.append("is")
            is_instance_test = False
        elif f"{previous} {token}" in ("is not", "not in"):
            result[-1] += " " + token
        elif not (token in ("*", "**") and previous in ("(", "[", "{", ",")):
            result.append(token)
    return result


def _negate(tokens: list[str]) -> list[str] | None:
    """`a < b` as `a >= b`, and `not a` as `a`; None for anything less plain."""
    if "and" in tokens or "or" in tokens:
        return None
    if tokens[0] == "not":
        return tokens[1:]
    if "for" in tokens or "if" in tokens or sum(token in _OPPOSITES for token in tokens) != 1:
        return None
    return [_OPPOSITES.get(token, token) for token in tokens]


def _describe_branch(test: Test) -> Words:
    tokens = _simplify(split_words(test.condition))
    if tokens in ([], ["True"], ["1"]):
        return []
    outcome = ("True", "False", "Done").index(test.outcome)
    if test.branch_kind == "for" and "in" in tokens:
        tokens = tokens[tokens.index("in") + 1:]
    elif test.outcome == "False" and test.branch_kind != "case" and (negation := _negate(tokens)):
        tokens, outcome = negation, 0
    words = _OPENINGS.get(test.branch_kind, ("when", "unless", ""))[outcome].split()

    # As many whole clauses as there is room for, and at least the start of the first.
    whole_clauses: Words = []
    for token in tokens:
        if token in ("and", "or") and _measure(words) <= _MAX_CLAUSE:
            whole_clauses = list(words)
        words += _speak(token)
    is_too_long = _measure(words) > _MAX_CLAUSE
    return _shorten(whole_clauses if is_too_long and whole_clauses else words, _MAX_CLAUSE)


def _describe_outcome(test: Test, first: Assertion) -> Words:
    words: Words = []
    if first.kind in ("raises", "is"):
        code = "".join(read_expression(first.expected, bind(test.bindings)))
        words = _split(code.rpartition(".")[2])
    if first.kind == "raises":
        return ["raises", *words]
    if first.kind == "equals" and first.expected in _EMPTY_VALUES:
        words = ["empty"]
    elif first.kind == "equals" and first.expected[0] == '"' and first.expected[1:4].isalpha():
        words = _speak_string(first.expected)
    if first.kind == "is" and ("return_value" in first.expected or "mock" in first.expected):
        return []
    is_result = first.subject == "result" and not first.path and first.view == "itself"
    return ["returns", *words] if words and is_result else []


def _describe_message(message: str) -> Words:
    """The first phrase of a message, without the values that it quotes, if that is two words."""
    plain = ""
    at = 0
    while at < len(message):
        character = message[at]
        opens = character == '"' or character == "'" and not message[at - 1:at].isalnum()
        if opens and (end := message.find(character, at + 1)) > 0:
            at = end
        elif character != "'":
            plain += character
        at += 1
    phrase = ""
    for character in plain.replace("()", ""):
        if character.isascii() and (character.isalpha() or phrase and (
                character.isdigit() or character in " _-")):
            phrase += character
        elif phrase:
            break
    words = _shorten(_split(phrase), _MAX_CLAUSE)
    return ["raises", *words] if len(words) > 1 else []


def _join(subject: Words, words: Words) -> str:
    name = ["test", *subject, *words]
    if _measure(name) - 1 > _MAX_NAME:
        name = _shorten(name, _MAX_NAME + 1)
    return "_".join(name) if len(name) > 1 and is_identifier("_".join(name)) else "test_call"


def _list_wishes(test: Test, module: str) -> list[str]:
    """What a test could be called, the best first: after its outcome, its message or its branch."""
    subject = _split(test.function or module) or ["call"]
    first = next(assertion for assertion in test.assertions if assertion.kind != "warns")
    outcome = _describe_outcome(test, first)
    wishes = [words for words in (outcome, _describe_message(first.message)) if words]

    branch = _describe_branch(test)
    if branch and first.kind != "raises":
        outcome = []
    elif branch and _measure(["test", *subject, *outcome, *branch]) - 1 > _MAX_NAME:
        outcome = ["raises"]
    return [_join(subject, words) for words in (*wishes, outcome + branch)]


def name_tests(tests: list[Test], module: str) -> list[str]:
    """A test gets the first of its wishes that no other has, or else its last, with a number."""
    all_wishes = [_list_wishes(test, module) for test in tests]
    counts: dict[str, int] = {}
    for wishes in all_wishes:
        for wish in wishes[:-1]:
            counts[wish] = counts.get(wish, 0) + 1

    names: dict[str, None] = {}
    numbers: dict[str, int] = {}
    for wishes in all_wishes:
        name = stem = next((wish for wish in wishes[:-1] if counts[wish] == 1), wishes[-1])
        while name in names:
            numbers[stem] = numbers.get(stem, 1) + 1
            name = f"{stem}{'_case' * stem[-1].isdigit()}_{numbers[stem]}"
        names[name] = None
    return list(names)
