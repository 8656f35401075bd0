"""The methods for `continuous` instances."""

from dataclasses import replace

from . import general

TEAM = replace(general.TEAM, methods=())
