"""The names that a table's columns go by."""

import difflib
import re
import unicodedata
from typing import NamedTuple

_UNITS = {
    "seconds": "s sec secs second seconds sek",
    "milliseconds": "ms milliseconds",
    "microseconds": "us μs microseconds",
    "minutes": "min mins minute minutes minuten",
    "hours": "h hr hrs hour hours std stunden",
    "days": "d day days tage",
    "weeks": "week weeks wk",
}
_UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words.split()}
_LONGEST = 200


class Kind(NamedTuple):
    """A kind of table. Each role lists its names, best first."""

    what: str
    names: dict[str, list[str]]
    signs: tuple[str, ...] = ()  # roles without which a table is of another kind

    def role_of(self, header: str) -> tuple[int, str] | None:
        """The rank of the name, and the role."""
        for key in _keys(header):
            for role, names in self.names.items():
                if key in names:
                    return names.index(key), role
        return None


def _names(**roles: str) -> dict[str, list[str]]:
    return {role: [role, *others.split()] for role, others in roles.items()}


_JOB = (
    "jobid jobs taskid id jobno jobnr jobnumber taskno tasknumber task tasks jobname taskname activityid activity "
    "orderid orderno ordernumber workorder name operationid operation order auftrag auftragsnr vorgang aufgabe "
    "tache tarea item no nr number"
)
_MACHINES = (
    "machine machineid machinename resource resources processor processors station workstation workcenter "
    "workcentre maschine maschinen maquina"
)
_START = "from starttime starts begin begins startsat beginn von debut inicio"
_END = "to endtime ends finish finishtime until till stop completion completiontime endsat ende bis fin"

JOBS = Kind(
    "jobs",
    _names(
        job=_JOB,
        duration="durations processingtime processingtimes processtime proctime processing runtime executiontime "
        "jobduration taskduration dur length time hours minutes seconds dauer bearbeitungszeit duree duracion pj",
        release="releasedate releasetime releasedates ready readytime readydate earlieststart earlieststarttime "
        "arrival arrivaltime availablefrom available notbefore freigabe rj",
        due="duedate duetime duedates dueby deadline deliverydate termin liefertermin fallig falligkeit echeance dj",
        weight="weights weighting jobweight importance penalty priority prio gewicht prioritat poids peso wj",
        after="predecessors predecessor predecessorids immediatepredecessors preds pred dependson depends "
        "dependencies dependency prerequisites precedence precedences precededby follows requires parents vorganger",
        machines=_MACHINES,
        work="workload",
        alpha="α",
        speed="",
        listedas="",
    ),
)
SCHEDULE = Kind(
    "a schedule (job, machines, start, end)",
    _names(job=_JOB, machines=_MACHINES, start=_START, end=_END, shares=""),
    signs=("start",),
)
DOWNTIME = Kind(
    "downtime (machine, from, to)",
    {
        "machine": [*_MACHINES.split(), "machines", "id", "name"],
        "from": [*_START.split(), "start", "downfrom"],
        "to": [*_END.split(), "end", "downto", "downuntil"],
    },
    signs=("from",),
)

TEXT_ROLES = ("job", "machines", "machine", "after", "shares", "listedas")
TIME_ROLES = ("duration", "release", "due", "start", "end", "from", "to")
SYMBOLS = {"p": "duration", "r": "release", "d": "due", "w": "weight"}


def words_of(header: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", header[:_LONGEST].replace("(s)", " s")).casefold()
    return re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", letters)) or (["no"] if header == "#" else [])


def unit_of(header: str) -> str | None:
    words = words_of(header)
    return _UNIT_OF.get(words[-1]) if len(words) > 1 or (words and len(words[0]) > 3) else None


def kind_of(headers: list[str]) -> Kind | None:
    """Which kind of table these columns belong to. Downtime looks like a schedule without jobs."""
    times, jobs = ({found[1] for header in headers if (found := kind.role_of(header))} for kind in (SCHEDULE, JOBS))
    if not times >= {"start", "end"} or (jobs & {"duration", "work"} and "job" in jobs and "machines" not in jobs):
        return JOBS if "job" in jobs else None
    telling = [header for header in headers if "".join(words_of(header)) not in ("id", "name", "no", "nr", "number")]
    return SCHEDULE if any((SCHEDULE.role_of(header) or (0, ""))[1] == "job" for header in telling) else DOWNTIME


def near_miss(header: str, roles: list[str]) -> str | None:
    """The role of a table of jobs whose name `header` seems to misspell."""
    role_of = {name: role for role in roles for name in JOBS.names[role] if name == role or len(name) > 6}
    for key in _keys(header):
        shuffled = [name for name in role_of if len(name) == len(key) and sorted(name) == sorted(key)]
        if names := shuffled or difflib.get_close_matches(key, role_of, n=1, cutoff=0.82):
            return role_of[names[0]]
    return None


def _keys(header: str) -> list[str]:
    """The header's letters, and then those before a unit or a remark in brackets."""
    words, before_brackets = words_of(header), words_of(re.split(r"[(\[]", header[:_LONGEST])[0])
    keys = ["".join(words)]
    if "".join(before_brackets) not in _MACHINES.split():  # "Machine (A)" and "Machine D" are machines
        keys.append("".join(before_brackets))
    if len(words) > 1 and words[-1] in _UNIT_OF and words[0] not in _MACHINES.split():
        keys.append("".join(words[: -2 if words[-2] == "in" else -1]))
    return list(dict.fromkeys(keys))
