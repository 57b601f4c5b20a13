"""Checks which folders of the source include which, and that no includes form a cycle."""

import argparse
import graphlib
import os
import re
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

SHARED = {"base", "core", "config", "modbus"}
PROGRAMS = {"aquad", "aquactl", "aquasim"}
MAY_USE: dict[str, set[str]] = {"core": set(), "control": SHARED | {"store"}}

# The core does no I/O, reads no clock and uses no library but libm. stdio.h is for snprintf().
CORE_SYSTEM_HEADERS = {
    "assert.h", "ctype.h", "errno.h", "float.h", "inttypes.h", "limits.h", "math.h", "stdarg.h",
    "stdbool.h", "stddef.h", "stdint.h", "stdio.h", "stdlib.h", "string.h", "strings.h",
}
GENERATED = {"build_config.h"}
INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*[<"]([^>"]+)([>"])', re.MULTILINE)


def folder_of(path: Path) -> str:
    """Both src/hw/dac.c and include/aquad/hw/hw.h belong to "hw"."""
    return path.parts[1 if path.parts[0] == "src" else 2]


def resolve(source: Path, name: str, files: set[Path]) -> Path | None:
    places = source.parent, Path("include"), Path("src", folder_of(source)), Path()
    candidates = (Path(os.path.normpath(place / name)) for place in places)
    return next((path for path in candidates if path in files), None)


def objection(source: Path, header: Path) -> str | None:
    user, owner = folder_of(source), folder_of(header)
    if header.parts[0] == "src" and (owner != user or source.parts[0] == "include"):
        return f"{header} is private to src/{owner}"
    if owner != user and user not in PROGRAMS and owner not in MAY_USE.get(user, SHARED):
        return f"{user} may not use {owner}"
    return None


def cycle_in(graph: Mapping[str, set[str]]) -> Iterator[str]:
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        yield "a cycle: " + " includes ".join(reversed(error.args[1]))


def problems(top: Path) -> Iterator[str]:
    files = {path.relative_to(top) for root in ("src", "include/aquad")
             for path in (top / root).glob("*/**/*.[ch]")}
    by_file: dict[str, set[str]] = {}
    by_folder: dict[str, set[str]] = {}
    for source in sorted(files):
        user = folder_of(source)
        for name, delimiter in INCLUDE.findall((top / source).read_text()):
            if header := resolve(source, name, files):
                by_file.setdefault(str(source), set()).add(str(header))
                by_folder.setdefault(user, set()).update({folder_of(header)} - {user})
                if reason := objection(source, header):
                    yield f"{source}: {reason}"
            elif user == "core" and name not in CORE_SYSTEM_HEADERS:
                yield f"{source}: core may not use {name}"
            elif delimiter == '"' and name not in GENERATED:
                yield f"{source}: {name} is not in src/ or include/"
    yield from cycle_in(by_file)
    yield from cycle_in(by_folder)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("top", type=Path, help="the folder that holds src/ and include/")
    found = list(problems(parser.parse_args().top))
    for problem in found:
        print(problem)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
