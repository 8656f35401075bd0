"""Flexible job shops in Brandimarte's layout."""

from ..errors import InputError, located, require, shown
from ..model import Instance, Job


def read_fjsp(text: str) -> Instance:
    lines = [(number, line.partition("#")[0].split()) for number, line in enumerate(text.splitlines(), 1)]
    lines = [(number, words) for number, words in lines if words]
    require(lines, "the file is empty")
    (number, header), *rest = lines
    with located(f"line {number}"):
        job_count, machine_count = _take(header, "the number of jobs"), _take(header, "the number of machines")
    jobs = []
    for job, (number, words) in enumerate(rest, 1):
        with located(f"line {number}"):
            for operation in range(1, _take(words, "the number of operations") + 1):
                options = range(_take(words, "the number of machines for an operation"))
                durations = {f"M{_take(words, 'a machine')}": _take(words, "a duration") for _ in options}
                after = [f"J{job}.{operation - 1}"] if operation > 1 else []
                jobs.append(Job(f"J{job}.{operation}", durations=durations, after=after))
            require(not words, "there are numbers after the last operation")
    require(len(rest) == job_count, f"line {number}: the file has {len(rest)} jobs, but announces {job_count}")
    return Instance(machine_count, jobs)


def _take(words: list[str], what: str) -> int:
    require(words, f"the line ends where {what} belongs")
    if not words[0].isdecimal():
        raise InputError(f"{shown(words[0])} stands where {what} belongs")
    return int(words.pop(0))
