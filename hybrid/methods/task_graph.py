"""The methods for `task-graph` instances."""

from dataclasses import replace

from . import general

TEAM = replace(general.TEAM, methods=())
