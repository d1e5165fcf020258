"""Sum up the given JSON logs of `meson test`, case by case."""

import json
import re
import sys
from collections import Counter
from pathlib import Path


def count(log: Path) -> Counter[str]:
    counts: Counter[str] = Counter()
    for line in log.read_text().splitlines():
        test = json.loads(line)
        cases = re.findall(r"^(not ok|ok)\b(.*)$", test.get("stdout", ""), re.MULTILINE)
        verdicts = [
            "failed" if word == "not ok" else "skipped" if "# SKIP" in rest else "passed"
            for word, rest in cases
        ]
        if test["result"] not in ("OK", "SKIP") and "failed" not in verdicts:
            verdicts.append("failed")
        counts.update(verdicts or ["passed" if test["result"] == "OK" else "skipped"])
    return counts


if __name__ == "__main__":
    total = sum((count(Path(name)) for name in sys.argv[1:]), Counter[str]())
    skipped = f", {total['skipped']} skipped" if total["skipped"] else ""
    print(f"{total['passed']} passed, {total['failed']} failed{skipped}")
