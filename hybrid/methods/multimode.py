"""The methods for `multimode` instances."""

from dataclasses import replace

from . import general

TEAM = replace(general.TEAM, methods=())
