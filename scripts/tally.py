"""Adds up JUnit reports into one line, "N passed, N failed". Exits 1 unless all is well."""

import argparse
import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree


def outcome(case: ElementTree.Element) -> str:
    tags = {child.tag for child in case}
    if tags & {"failure", "error"}:
        return "failed"
    return "skipped" if "skipped" in tags else "passed"


def count_run(report: Path, exit_status: int) -> Counter[str]:
    """A runner that crashed, or ran nothing, counts as a failure whatever its report says."""
    try:
        counts = Counter(map(outcome, ElementTree.parse(report).iter("testcase")))
    except (OSError, ElementTree.ParseError):
        counts = Counter()
    if not counts["failed"] and (exit_status != 0 or not counts):
        counts["failed"] = 1
    return counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--run", nargs=2, action="append", required=True,
                        metavar=("REPORT", "EXIT_STATUS"))
    total: Counter[str] = Counter()
    for report, status in parser.parse_args().run:
        total += count_run(Path(report), int(status))
    skipped = f", {total['skipped']} skipped" if total["skipped"] else ""
    print(f"{total['passed']} passed, {total['failed']} failed{skipped}")
    return 1 if total["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
