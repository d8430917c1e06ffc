"""A pilot for PSI. It steers each robot to [0, 0], in as few commands as it can.

    botworlds arena psi forecast 'python3 <this file>'

Each line on stdin is a question, and the next line on stdout is its answer.
What goes to stderr is kept in the trace.
"""

import json
import sys

STEPS = {"NORTH": (0, 1), "EAST": (1, 0), "SOUTH": (0, -1), "WEST": (-1, 0)}


def decide(detour, position, heading, obstacles, blocked):
    """Returns "move", "left" or "right". `detour` is this robot's list of planned commands."""
    # A turn tells the position at no risk, and a move then tells the heading.
    if position is None or blocked:
        return "left"
    if heading is None:
        return "move"

    (x, y), (dx, dy) = position, STEPS[heading]
    # The cells around an obstacle are always free, so it can be passed on either side.
    if not detour and [x + dx, y + dy] in obstacles:
        detour.extend(["left", "move", "right", "move", "move"])
    if detour:
        return detour.pop(0)
    if dx * x + dy * y < 0:
        return "move"
    return "right" if dx * y - dy * x > 0 else "left"


# One process steers many robots, and "mind" tells them apart.
detours = {}
for line in sys.stdin:
    question = json.loads(line)
    detour = detours.setdefault(question["mind"], [])
    print(json.dumps(decide(detour, **question["observation"])), flush=True)
