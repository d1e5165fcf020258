"""Guard chains: the outcomes that lead to a place in a function.

A chain is its last link. None stands for a place that control does not get to.
"""

from __future__ import annotations

from .. import native

# SbOutcome
TRUE = native.OUTCOME_TRUE
FALSE = native.OUTCOME_FALSE
DONE = native.OUTCOME_DONE
ENTRY = native.OUTCOME_ENTRY

# The ways to leave a block, as bits.
RETURN, RAISE, FAIL, BREAK, CONTINUE = 1, 2, 4, 8, 16
LEAVE_FUNCTION = RETURN | RAISE | FAIL


class Branch:
    """Mirrors SbBranch."""

    __slots__ = ("kind", "span", "condition", "guard", "outcomes", "site")

    def __init__(self, kind: str, span: tuple[int, ...], condition: str, guard: Guard) -> None:
        self.kind = kind
        self.span = span
        self.condition = condition
        self.guard = guard
        self.outcomes: dict[int, str | None] = {}  # each with the cause for leaving it out
        self.site = -1


class Guard:
    """Mirrors SbGuard."""

    __slots__ = ("branch", "outcome", "previous", "alternative", "exits", "index")

    def __init__(
        self,
        branch: Branch | None,
        outcome: int,
        previous: Guard | None,
        alternative: Guard | None = None,
        exits: int = 0,
    ) -> None:
        self.branch = branch
        self.outcome = outcome
        self.previous = previous
        self.alternative = alternative
        # How the other outcome leaves, if it does. Such a link still guards after paths join.
        self.exits = exits
        self.index = -1


START = Guard(None, TRUE, None)


def extend(chain: Guard, branch: Branch | None, outcome: int, exits: int = 0) -> Guard:
    return chain if branch is None else Guard(branch, outcome, chain, None, exits)


def exit_links(chain: Guard | None, since: Guard) -> list[Guard]:
    """The links after `since` whose other outcome leaves, in order."""
    links = []
    while chain is not None and chain is not since:
        if chain.exits:
            links.append(chain)
        chain = chain.previous
    return links[::-1]


def graft(chain: Guard, links: list[Guard]) -> Guard:
    for link in links:
        chain = Guard(link.branch, link.outcome, chain, link.alternative, link.exits)
    return chain


class Ladder:
    """Arms that are tried in turn, as in `if`/`elif`/`else` and `match`, and their join."""

    def __init__(self, base: Guard) -> None:
        self.chain = base  # of the next arm's test
        self._base = base
        self._exits = 0
        self._live: list[tuple[Guard, Guard]] = []  # the entry and the end of arms that go on
        self._links: list[Guard] = []
        self._ways_on: Guard | None = None  # the True outcomes of those arms

    def add_arm(self, branch: Branch | None, entry: Guard, end: Guard | None, exits: int) -> None:
        self.chain = extend(self.chain, branch, FALSE, exits if end is None else 0)
        if end is None:
            self._exits |= exits
            if branch is not None:
                self._links.append(Guard(branch, FALSE, None, self._ways_on, exits))
            return

        self._live.append((entry, end))
        for link in exit_links(end, entry):
            # Keeping out of this arm avoids the exit too.
            other = link.alternative
            if branch is not None:
                other = Guard(branch, FALSE, None, other)
            self._links.append(Guard(link.branch, link.outcome, None, other, link.exits))
        if branch is not None:
            self._ways_on = Guard(branch, TRUE, None, self._ways_on)

    def join(self, end: Guard | None, exits: int) -> Guard | None:
        """The chain of what follows, given the end of the `else` arm."""
        if not self._live:
            return end
        if end is None and len(self._live) == 1:
            entry, end = self._live[0]
            if entry is not self._base:
                entry.exits |= self._exits | exits
            return end

        ways = self._ways_on
        if end is not None:
            for link in exit_links(end, self.chain):
                other = link.alternative or ways
                self._links.append(Guard(link.branch, link.outcome, None, other, link.exits))
        elif ways is not None and exits:
            self._links.append(Guard(ways.branch, TRUE, None, ways.alternative, exits))
        return graft(self._base, self._links)


def number(branches: list[Branch]) -> list[Guard]:
    """Gives an index to each link that the branches use, after those that it refers to."""
    links: list[Guard] = []

    def is_pending(link: Guard | None) -> bool:
        return link is not None and link is not START and link.index < 0

    for branch in branches:
        stack: list[Guard | None] = [branch.guard]
        while stack:
            link = stack[-1]
            if link is None or not is_pending(link):
                stack.pop()
            elif is_pending(link.previous) or is_pending(link.alternative):
                stack += (link.previous, link.alternative)
            else:
                link.index = len(links)
                links.append(link)
    return links
