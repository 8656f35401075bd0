"""Completing what a file says with --machines, --objective and --down."""

from collections.abc import Sequence
from numbers import Real

from ..errors import InputError, located, require, some
from ..model import machines_of
from ..validation import named_machines
from .draft import Draft

MachinesOption = int | Sequence[str]


def set_machines(draft: Draft, option: MachinesOption | None) -> None:
    """A machine that the file has too keeps its downtime. A count that is the file's own changes nothing."""
    if option is None:
        require(draft.machines, "the file does not say which machines there are; give --machines, a count or names")
        return
    with located("--machines"):
        wanted = machines_of(option)
    if isinstance(option, Real) and len(wanted) == len(draft.machines):
        return
    own, ids = {machine.id: machine for machine in draft.machines}, {machine.id for machine in wanted}
    named = dict.fromkeys(name for job in draft.jobs for name in named_machines(job))
    if missing := [name for name in named if name not in ids]:
        raise InputError(f"--machines gives {some([m.id for m in wanted])}, but the jobs also need {some(missing)}")
    if dropped := [machine.id for machine in draft.machines if machine.down and machine.id not in ids]:
        draft.notes.append(f"--machines leaves out {some(dropped)}, and so the downtime that the file gives there")
    idle = [machine.id for machine in wanted if machine.id not in own and machine.id not in named]
    if idle and all(job.durations or job.modes for job in draft.jobs):
        draft.notes.append(f"--machines adds {some(idle)}, which no job can use")
    draft.machines = [machine if machine.down else own.get(machine.id, machine) for machine in wanted]
