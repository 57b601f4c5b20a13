"""
Checks that each folder of the source uses only those below it, and that nothing forms a cycle:
neither the includes nor, with --build, the symbols by which object files refer to each other.
"""

import argparse
import graphlib
import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path

# From the top down. A folder uses only those on a lower floor.
FLOORS = [
    {"aquad", "aquactl", "aquasim", "aquad-bridge"}, {"web"}, {"command"}, {"change"},
    {"sensors", "hw", "server"}, {"fieldbus"}, {"events"}, {"store"}, {"config", "client"},
    {"modbus"}, {"base", "tuner"}, {"core"},
]
FLOOR_OF = {folder: floor for floor, folders in enumerate(FLOORS) for folder in folders}
PROGRAMS = FLOORS[0]

# What faces the field stores nothing by itself.
BARRED = {(folder, "store") for folder in ("sensors", "hw", "server", "fieldbus")}

# The core and the tuner have no I/O, no clock and no library but libm. stdio.h is for snprintf().
CORE_SYSTEM_HEADERS = {
    "assert.h", "complex.h", "ctype.h", "errno.h", "float.h", "inttypes.h", "limits.h", "math.h",
    "stdarg.h", "stdbool.h", "stddef.h", "stdint.h", "stdio.h", "stdlib.h", "string.h", "strings.h",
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


def may_use(user: str, owner: str) -> bool:
    if user == owner:
        return True
    return (user in FLOOR_OF and owner in FLOOR_OF and FLOOR_OF[user] < FLOOR_OF[owner]
            and (user, owner) not in BARRED)


def objection(source: Path, header: Path) -> str | None:
    user, owner = folder_of(source), folder_of(header)
    if header.parts[0] == "src" and (owner != user or source.parts[0] == "include"):
        return f"{header} is private to src/{owner}"
    if not may_use(user, owner):
        return f"{user} may not use {owner}"
    return None


def cycle_in(graph: Mapping[str, Mapping[str, str]]) -> Iterator[str]:
    """graph[a][b] says how a uses b."""
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        ring = error.args[1][::-1]
        yield "a cycle: " + "".join(f"{a} {graph[a][b]} " for a, b in pairwise(ring)) + ring[0]


def include_problems(top: Path) -> Iterator[str]:
    files = {path.relative_to(top) for root in ("src", "include/aquad")
             for path in (top / root).glob("*/**/*.[ch]")}
    by_file: dict[str, dict[str, str]] = {}
    by_folder: dict[str, dict[str, str]] = {}
    for source in sorted(files):
        user = folder_of(source)
        for name, delimiter in INCLUDE.findall((top / source).read_text()):
            if header := resolve(source, name, files):
                by_file.setdefault(str(source), {})[str(header)] = "includes"
                if folder_of(header) != user:
                    by_folder.setdefault(user, {})[folder_of(header)] = "includes"
                if reason := objection(source, header):
                    yield f"{source}: {reason}"
            elif user in ("core", "tuner") and name not in CORE_SYSTEM_HEADERS:
                yield f"{source}: {user} may not use {name}"
            elif delimiter == '"' and name not in GENERATED:
                yield f"{source}: {name} is not in src/ or include/"
    yield from cycle_in(by_file)
    yield from cycle_in(by_folder)


def object_files(top: Path, build: Path) -> Iterator[tuple[Path, Path]]:
    """Each source under src/, and its object file. Tests may compile a source a second time."""
    for unit in json.loads((build / "compile_commands.json").read_text()):
        source = Path(unit["directory"], unit["file"]).resolve()
        if unit["output"].startswith("src/"):
            yield source.relative_to(top.resolve()), Path(unit["directory"], unit["output"])


def symbols(object_file: Path) -> tuple[set[str], set[str]]:
    """Those that it defines, and those that it needs."""
    listing = subprocess.run(["nm", "--extern-only", "--portability", object_file], check=True,
                             stdout=subprocess.PIPE, text=True).stdout
    kinds = {name: kind for name, kind, *_ in map(str.split, listing.splitlines())}
    needed = {name for name, kind in kinds.items() if kind in "Uvw"}
    return set(kinds) - needed, needed


def symbol_problems(top: Path, build: Path) -> Iterator[str]:
    objects = {source: symbols(path) for source, path in sorted(object_files(top, build))}
    definers: dict[str, list[Path]] = {}
    for source, (defined, _) in objects.items():
        for name in defined:
            definers.setdefault(name, []).append(source)

    graph: dict[str, dict[str, str]] = {}
    for source, (_, needed) in objects.items():
        user = folder_of(source)
        for name in sorted(needed & definers.keys()):
            # A program may reuse a name from another program, or from a library that it leaves out.
            owner = min(definers[name], key=lambda path: (folder_of(path) != user,
                                                          folder_of(path) in PROGRAMS))
            graph.setdefault(str(source), {}).setdefault(str(owner), f"needs {name} of")
            if not may_use(user, folder_of(owner)):
                yield f"{source}: {user} may not use {folder_of(owner)}, but needs {name}"
    if not graph:
        yield f"{build} has no object files that refer to each other"
    yield from cycle_in(graph)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("top", type=Path, help="the folder that holds src/ and include/")
    parser.add_argument("--build", type=Path, help="a finished meson build of it")
    arguments = parser.parse_args()
    found = list(include_problems(arguments.top))
    if arguments.build:
        found += symbol_problems(arguments.top, arguments.build)
    for problem in found:
        print(problem)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
