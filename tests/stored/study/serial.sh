#!/bin/sh
echo '{"schedule": {"M1": ["J1", "J2", "J3", "J4", "J5"]}}' > "$2"
