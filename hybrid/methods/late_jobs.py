"""The methods for `late-jobs` instances."""

from dataclasses import replace

from . import general

TEAM = replace(general.TEAM, methods=())
