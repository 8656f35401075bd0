"""The methods for `downtime` instances."""

from dataclasses import replace

from . import general

TEAM = replace(general.TEAM, methods=())
